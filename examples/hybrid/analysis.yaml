# 300 gene trees simulated on true.enewick, in which media is a hybrid of alba (65%) and rubra (35%):
#   phyloweave simulate gene-trees --network true.enewick --loci 300 --seed 1 --out gene-trees.tre
model: gene-trees
data: gene-trees.tre
