// Exact draws from the priors on networks, by rejection. They use none of the product's moves or densities.
import { beta, factorial, sum, take, times } from "./distributions.js";

const ORIGIN = -1;

/** The numbers of the edges whose tail, or head, is a node. */
export const edgesAt = (ends, node) => [...ends.keys()].filter((edge) => ends[edge] === node);

/**
 * n leaves, t = n − 1 + m tree nodes and m reticulations offer 2n − 1 + 3m tails and as many heads, and a try pairs them at
 * random. A topology with s symmetries is t! m! 2^(t + m) / s of those pairings, so tries with these chances of m give it
 * the weight Poisson(m) / T(n, m) / s.
 */
function sizeWeights(n, { reticulations, maxReticulations }) {
  return times(maxReticulations + 1, (m) => {
    const k = times(m, (before) => 2 * (n - 1) + 3 * before);
    const bound = k.reduce((product, edges) => product * edges * (edges - 1), 1);
    const t = n - 1 + m;
    const pairings = factorial(2 * n - 1 + 3 * m) / (factorial(t) * factorial(m) * 2 ** (t + m));
    return (reticulations ** m / factorial(m) / bound) * pairings;
  });
}

/** One try, or null. The leaves come first, then the tree nodes, then the reticulations. */
function pairEnds(leaves, m, mayJoin, random) {
  const firstHybrid = 2 * leaves - 1 + m;
  const [free, tails, heads] = [[ORIGIN], [], []];
  for (let node = leaves; node < firstHybrid + m; node++) free.push(...(node < firstHybrid ? [node, node] : [node]));
  for (let head = firstHybrid + m - 1; head >= 0; head--) {
    for (let parent = 0; parent < (head < firstHybrid ? 1 : 2); parent++) {
      const tail = take(random, free);
      const isParallel = parent === 1 && tail === tails.at(-1);
      if (isParallel || (tail !== ORIGIN && !mayJoin(tail, head))) return null;
      tails.push(tail);
      heads.push(head);
    }
  }
  return { leaves, tails, heads };
}

function isAcyclic({ tails, heads }) {
  let left = [...heads.keys()];
  for (let before = Infinity; left.length < before; ) {
    before = left.length;
    const entered = new Set(left.map((edge) => heads[edge]));
    left = left.filter((edge) => entered.has(tails[edge]));
  }
  return left.length === 0;
}

function drawInheritance({ heads }, [a, b] = [1, 1], random) {
  const inheritance = heads.map(() => 1);
  for (let edge = 1; edge < heads.length; edge++) {
    if (heads[edge] !== heads[edge - 1]) continue;
    inheritance[edge] = beta(random, a, b);
    inheritance[edge - 1] = 1 - inheritance[edge];
  }
  return inheritance;
}

/** The nodes with two parents. */
export const hybridsOf = ({ heads }) => heads.filter((head, edge) => heads.indexOf(head) < edge);

/** The product of the diameters' densities (Wen et al. 2016, supplement 1.4). With a mean of 1 or more it is a chance. */
function diameterChance({ topology, lengths, inheritance }, mean) {
  if (mean === undefined) return 1;
  if (mean < 1) throw new Error("Rejection needs a diameter prior with a mean of at least 1.");
  const { tails, heads } = topology;
  const upFrom = (edge) => {
    const major = edgesAt(heads, tails[edge]).find((above) => inheritance[above] > 0.5);
    return major === undefined ? [edge] : [edge, ...upFrom(major)];
  };
  return hybridsOf(topology).reduce((chance, node) => {
    const [left, right] = edgesAt(heads, node).map(upFrom);
    const cycle = [...left, ...right].filter((edge) => left.includes(edge) !== right.includes(edge));
    return (chance * Math.exp(-sum(cycle.map((edge) => lengths[edge])) / mean)) / mean;
  }, 1);
}

/** A network with free lengths. `prior` has the keys of the analysis file. */
export function drawNetwork(leaves, prior, random) {
  const weights = sizeWeights(leaves, prior);
  for (;;) {
    const topology = pairEnds(leaves, random.weighted(weights), (tail, head) => tail !== head, random);
    if (!topology || !isAcyclic(topology)) continue;
    const lengths = topology.tails.map((tail) => (tail === ORIGIN ? 0 : random.exponential(prior.branchLength)));
    const network = { topology, lengths, inheritance: drawInheritance(topology, prior.inheritance, random) };
    if (random.uniform() < diameterChance(network, prior.diameter)) return network;
  }
}

/** A network with heights and θs, which also has the lengths that follow. `outgroup` is a leaf's number. */
export function drawTimedNetwork(leaves, prior, { sharesTheta = false, outgroup } = {}, random) {
  const weights = sizeWeights(leaves, prior);
  const drawTheta = () => random.exponential(prior.theta / 2) + random.exponential(prior.theta / 2);
  for (;;) {
    const m = random.weighted(weights);
    const heights = [];
    const heightOf = (node) => (heights[node] ??= node < leaves ? 0 : random.exponential(prior.nodeHeight));
    const topology = pairEnds(leaves, m, (tail, head) => heightOf(tail) > heightOf(head), random);
    if (!topology) continue;
    const { tails, heads } = topology;
    if (outgroup !== undefined && tails[heads.indexOf(outgroup)] !== heads[tails.indexOf(ORIGIN)]) continue;
    const shared = drawTheta();
    const network = {
      topology,
      heights,
      lengths: tails.map((tail, edge) => (tail === ORIGIN ? 0 : heights[tail] - heights[heads[edge]])),
      thetas: heads.map(() => (sharesTheta ? shared : drawTheta())),
      inheritance: drawInheritance(topology, prior.inheritance, random),
    };
    if (random.uniform() < diameterChance(network, prior.diameter)) return network;
  }
}
