// The inner loops of the gene-tree likelihood, in AssemblyScript. Every usize is a byte address.
//
// A list of terms is a run of groups, whose terms share a coefficient. A group is an f64 weight, the u32 address of a
// factor, the u32 bytes of its terms, and the terms, padded to 8 bytes. A term is the index of its target and those of
// its one or two sources, as u16 in a narrow list and as u32 in a wide one.

const HEADER: usize = 16;

function entry<Index>(table: usize, term: usize, position: usize): usize {
  return table + (usize(load<Index>(term + position * sizeof<Index>())) << 3);
}

function addLinear<Index>(term: usize, out: usize, input: usize, coefficient: f64): void {
  const target = entry<Index>(out, term, 0);
  store<f64>(target, load<f64>(target) + coefficient * load<f64>(entry<Index>(input, term, 1)));
}

function linear<Index>(from: usize, to: usize, out: usize, input: usize): void {
  const stride: usize = 2 * sizeof<Index>();
  for (let term = from; term < to; term = (term + 7) & ~7) {
    const coefficient = load<f64>(term) * load<f64>(load<u32>(term, 8));
    const end = term + HEADER + load<u32>(term, 12);
    for (term += HEADER; term < end; term += stride) inline.always(addLinear<Index>(term, out, input, coefficient));
  }
}

function bilinear<Index>(from: usize, to: usize, out: usize, first: usize, second: usize): void {
  const stride: usize = 3 * sizeof<Index>();
  for (let term = from; term < to; term = (term + 7) & ~7) {
    const weight = load<f64>(term);
    const end = term + HEADER + load<u32>(term, 12);
    for (term += HEADER; term < end; term += stride) {
      const target = entry<Index>(out, term, 0);
      const product = load<f64>(entry<Index>(first, term, 1)) * load<f64>(entry<Index>(second, term, 2));
      store<f64>(target, load<f64>(target) + weight * product);
    }
  }
}

/** out[target] = Σ weight · factor · first[source], or with a second table, Σ weight · first[source] · second[source] */
export function apply(
  from: usize,
  to: usize,
  isWide: bool,
  out: usize,
  size: usize,
  first: usize,
  second: usize,
): void {
  memory.fill(out, 0, size << 3);
  if (second === 0) {
    if (isWide) linear<u32>(from, to, out, first);
    else linear<u16>(from, to, out, first);
  } else if (isWide) bilinear<u32>(from, to, out, first, second);
  else bilinear<u16>(from, to, out, first, second);
}

/**
 * Σ count · log(Σ weight · table[tree]) over the loci. An entry is an f64 weight, an f64 that is the locus's count on
 * its last entry and else 0, and a u32 tree, in 24 bytes. Neighbours with one count share a logarithm, for as long as
 * their product is safe from underflow.
 */
export function sumOfLogs(from: usize, to: usize, table: usize): f64 {
  let total: f64 = 0;
  let product: f64 = 1;
  let sharedCount: f64 = 0;
  let mean: f64 = 0;
  for (let at = from; at < to; at += 24) {
    mean += load<f64>(at) * load<f64>(entry<u32>(table, at, 4));
    const count = load<f64>(at, 8);
    if (count === 0) continue;
    if (count !== sharedCount || product * mean < 1e-290) {
      total += sharedCount * Math.log(product);
      sharedCount = count;
      product = 1;
    }
    product *= mean;
    mean = 0;
  }
  return total + sharedCount * Math.log(product);
}
