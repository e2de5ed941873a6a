import { rootsOf, split } from "../spr/acyclic-forests.ts";
import type { Catalogue, Solution } from "./catalogue.ts";
import { type Demand, type Solved, wholeForest } from "./demands.ts";
import { placementsOf } from "./placements.ts";

/** The solutions of one demand that are tried before its tree is given a larger one. */
const MOST_TRIES = 30;

/**
 * M2 (Park 2012, section 5.3.2): each demand takes the solution whose transfers serve the most gene trees, unless one
 * is met already. A solution that would make a cycle is passed over. Returns what each gene tree needs.
 */
export function greedyUnion(
  catalogue: Catalogue,
  trees: readonly Solved[],
  demands: readonly Demand[],
  preferred: readonly Solution[] = [],
): Solution[] {
  const served = new Map<number, Set<number>>();
  for (const { tree, solutions } of demands) {
    for (const need of solutions.flat())
      if (catalogue.isTransfer(need)) served.set(need, (served.get(need) ?? new Set()).add(tree));
  }
  const sum = (solution: Solution, value: (need: number) => number) =>
    solution.reduce((total, need) => total + value(need), 0);
  const union = new Set<number>();
  const indices = trees.map((): number[] => []);
  for (const [index, { tree }] of demands.entries()) indices[tree].push(index);

  const needsOf = (tree: number): Solution => {
    const needs: number[] = [];
    for (const index of indices[tree]) {
      const ranked = demands[index].solutions
        .map((solution) => ({
          solution,
          first: Number(solution === preferred[index]),
          added: sum(solution, (need) => Number(catalogue.isTransfer(need) && !union.has(need))),
          score: sum(solution, (need) => served.get(need)?.size ?? 0),
          ancestral: sum(solution, (need) => Number(catalogue.isAncestral(need))),
        }))
        .sort(
          (a, b) =>
            b.first - a.first ||
            Math.sign(a.added) - Math.sign(b.added) ||
            b.score - a.score ||
            a.added - b.added ||
            a.ancestral - b.ancestral,
        );
      const fitting = ranked.slice(0, MOST_TRIES).find(({ solution }) => {
        const all = new Set([...union, ...needs, ...solution]);
        return all.size === union.size || !catalogue.conflict(all);
      });
      if (!fitting) return largerSolution(catalogue, trees[tree], tree, union);
      needs.push(...fitting.solution);
    }
    return needs;
  };

  // The trees nearest to the species tree have the surest solutions, so they go first.
  const sizes = indices.map((own) =>
    own.reduce((total, i) => total + sum(demands[i].solutions[0], (need) => Number(catalogue.isTransfer(need))), 0),
  );
  const chosen: Solution[] = [];
  for (const tree of [...trees.keys()].sort((a, b) => sizes[a] - sizes[b])) {
    chosen[tree] = needsOf(tree);
    for (const need of chosen[tree]) union.add(need);
  }
  return chosen;
}

/** Parts the components on a cycle until none is left. That ends, as unshared transfers into leaves never make one. */
function largerSolution(catalogue: Catalogue, solved: Solved, tree: number, union: ReadonlySet<number>): Solution {
  const pair = solved.clusters.whole();
  for (let forest = wholeForest(solved); ; ) {
    const [placement] = placementsOf(pair, forest, 1);
    const shared = catalogue.solution(pair, placement, tree, []);
    if (!catalogue.conflict(new Set([...union, ...shared]))) return shared;
    const own = catalogue.solution(pair, placement, tree, [], true);
    const cycle = catalogue.conflict([...union, ...own]);
    if (!cycle) return own;
    const roots = rootsOf(pair.species, forest);
    const clades = placement.filter(({ component }) => roots[component] !== component);
    const { component } = clades.find((placed) => cycle.includes(own[placement.indexOf(placed)])) ?? clades[0];
    forest = split(pair, forest, component);
  }
}
