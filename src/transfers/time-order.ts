/** The first point must be earlier than the second. */
export type Arc = readonly [number, number];

/** The points 0 to `count` − 1 in an order that every arc keeps, or else the indices of some arcs that make a cycle. */
export function timeOrder(count: number, arcs: readonly Arc[]): { order: number[] } | { cycle: number[] } {
  const waiting = new Int32Array(count);
  // The arcs that leave each point, as linked lists.
  const first = new Int32Array(count).fill(-1);
  const next = new Int32Array(arcs.length);
  for (let arc = arcs.length - 1; arc >= 0; arc--) {
    waiting[arcs[arc][1]]++;
    next[arc] = first[arcs[arc][0]];
    first[arcs[arc][0]] = arc;
  }
  const order: number[] = [];
  for (let point = 0; point < count; point++) if (waiting[point] === 0) order.push(point);
  for (const point of order)
    for (let arc = first[point]; arc >= 0; arc = next[arc]) if (--waiting[arcs[arc][1]] === 0) order.push(arcs[arc][1]);
  if (order.length === count) return { order };

  // Each point that is left waits for another, so going back for long enough ends on a cycle.
  const entering = new Int32Array(count).fill(-1);
  for (const [arc, [from, to]] of arcs.entries()) if (waiting[from] > 0) entering[to] = arc;
  let start = waiting.findIndex((arcsLeft) => arcsLeft > 0);
  for (let step = 0; step < count; step++) start = arcs[entering[start]][0];

  // The shortest cycle through that point, by a breadth-first search.
  entering.fill(-1);
  const reached = [start];
  for (const point of reached) {
    for (let arc = first[point]; arc >= 0 && entering[start] < 0; arc = next[arc]) {
      if (entering[arcs[arc][1]] >= 0) continue;
      entering[arcs[arc][1]] = arc;
      reached.push(arcs[arc][1]);
    }
  }
  const cycle = [entering[start]];
  for (let point = arcs[cycle[0]][0]; point !== start; point = arcs[entering[point]][0]) cycle.push(entering[point]);
  return { cycle };
}
