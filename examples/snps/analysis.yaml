# 2,000 SNPs in five diploids of four species, of which B is a hybrid. They were made with
#   phyloweave simulate markers --network true.enewick --sites 2000 --ploidy 2 --individuals B=2 \
#     --polymorphic-only --seed 1 --out snps.nex
model: markers
data: snps.nex
taxa: { A: [A_1], B: [B_1, B_2], C: [C_1], D: [D_1] }
outgroup: D
prior:
  maxReticulations: 2
