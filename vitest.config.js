import { defineConfig } from "vitest/config";

// The time limits only end a test that hangs; no test measures speed.
export default defineConfig({
  test: {
    testTimeout: 240_000,
    hookTimeout: 240_000,
    globalSetup: "test/support/install-broker.js",
    // Node loads the built code itself, which runs it at full speed.
    server: { deps: { external: [/\/dist\//] } },
    maxWorkers: 3,
    projects: [
      {
        extends: true,
        test: {
          name: "main",
          include: ["test/**/*.test.js"],
          exclude: ["test/system/**"],
        },
      },
      { extends: true, test: { name: "system", include: ["test/system/**/*.test.js"] } },
    ],
  },
});
