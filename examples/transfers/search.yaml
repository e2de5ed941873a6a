# The same alignment, with only its species tree: which transfers explain it?
model: network-hmm
data: alignment.fasta
network: species.tre
candidates: transfers
expectedTrees: 2
substitution: { model: HKY }
