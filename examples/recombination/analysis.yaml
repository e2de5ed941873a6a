# The rate rises from 0.2 to 0.75 at site 301, and P changes partner from Q to R at site 501. The alignment comes from:
#   phyloweave simulate alignment --trees true-trees.tre --segments 1:300:0.4,1:200:1.5,2:400:1.5 --kappa 3 --seed 1
model: factorial-hmm
data: alignment.fasta
substitution: { model: K80 }
