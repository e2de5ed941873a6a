import type { Arrow } from "./diagram.ts";
import { LABEL_SIZE } from "./layout.ts";
import type { Markup } from "./markup.ts";
import { element, PALETTE, type Point, textWidth, through } from "./svg.ts";

export const ARROW_COLOUR = PALETTE[1];
const HEAD = { length: 8, halfWidth: 3.6 };

export interface Box {
  readonly left: number;
  readonly right: number;
  readonly top: number;
  readonly bottom: number;
}

export function boxAround(a: Point, b: Point): Box {
  const [left, right] = [Math.min(a.x, b.x) - 1, Math.max(a.x, b.x) + 1];
  return { left, right, top: Math.min(a.y, b.y) - 1, bottom: Math.max(a.y, b.y) + 1 };
}

const overlaps = (a: Box, b: Box) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;

/** The last leg of the course is upright. */
export function drawArrow(course: readonly Point[], { weight }: Arrow): Markup {
  const [before, tip] = course.slice(-2);
  const back = (along: number, across = 0) => ({ x: tip.x + across, y: tip.y - along * Math.sign(tip.y - before.y) });
  const head = [back(0.5), back(HEAD.length + 1, HEAD.halfWidth), back(HEAD.length + 1, -HEAD.halfWidth)];
  return element("g", { fill: ARROW_COLOUR }, [
    element("path", {
      d: through([...course.slice(0, -1), back(HEAD.length)]),
      fill: "none",
      stroke: ARROW_COLOUR,
      "stroke-width": 0.8 + weight,
      "stroke-linejoin": "round",
      "stroke-dasharray": weight < 0.5 ? "4 3" : undefined,
    }),
    element("circle", { cx: course[0].x, cy: course[0].y, r: 2.6 }),
    element("path", { d: `${through(head)}Z` }),
  ]);
}

/** The place beside an arrow's last leg where its label covers least: other text above all, then lines. */
export function placeLabel(label: string, course: readonly Point[], lines: readonly Box[], texts: readonly Box[]) {
  const width = textWidth(label, LABEL_SIZE);
  const [start, tip] = course.slice(-2);
  const stops = 2 * Math.max(2, Math.ceil(Math.abs(tip.y - start.y) / 6));
  let best = { cost: Number.POSITIVE_INFINITY, x: tip.x, y: tip.y, isLeft: false };
  for (let stop = 0; stop < stops; stop++) {
    const y = start.y + (stop / stops) * (tip.y - start.y);
    for (const isLeft of [false, true]) {
      const x = tip.x + (isLeft ? -6 : 6);
      const box = { left: isLeft ? x - width : x, right: isLeft ? x : x + width, top: y - 6, bottom: y + 6 };
      const covered = (boxes: readonly Box[]) => boxes.reduce((sum, other) => sum + Number(overlaps(box, other)), 0);
      const cost = 10 * covered(texts) + covered(lines) + Math.abs(stop / stops - 0.5) + 0.3 * Number(isLeft);
      if (cost < best.cost) best = { cost, x, y, isLeft };
    }
  }
  return best;
}
