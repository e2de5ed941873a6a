# The rate rises from 0.5 to 1.25 at site 301, and P changes partner from Q to R at site 501. The alignment comes from:
#   phyloweave simulate alignment --trees true-trees.tre --segments 1:300,1:200:2.5,2:400:2.5 --kappa 3 --seed 1
model: factorial-hmm
data: alignment.fasta
substitution: { model: K80 }
