# Where does Dogwood carry DNA from Birch? The truth is sites 401 to 700. The alignment comes from:
#   phyloweave simulate alignment --network network.enewick --segments 1:400,2:300,1:300 --kappa 3 --seed 1
model: network-hmm
data: alignment.fasta
network: network.enewick
substitution: { model: HKY }
