# Transformer-base of Vaswani et al. (2017), for a GPU: mtlab train --config transformer-base --backend gpu
# The sizes, the dropout and the optimizer are the paper's. The batches and the run are shorter, to suit Tatoeba.
data: data/tatoeba
output-dir: runs/transformer-base
vocab-size: 8000
n-layers: 6
embed-dim: 512
hidden-dim: 2048
n-heads: 8
dropout: 0.1
label-smoothing: 0.1
optimizer: adam
adam-beta2: 0.98
lr: 0.0007
schedule: noam
num-warmup-steps: 4000
tokens-per-batch: 4096
max-train-steps: 20000
eval-every: 2000
average-checkpoints: 5
bleu-sentences: 200
