"""Saves a Marian model of opus-mt-fr-en's sizes, with random weights, in the folder that is named. It has the small
tokenizer of the tests' Marian, and made-up pieces fill up its vocabulary."""
import json
import shutil
import sys
from pathlib import Path

import torch
from transformers import MarianConfig, MarianMTModel

SIZE = 59514
folder = Path(sys.argv[1])
shutil.copytree(Path(__file__).parents[2] / "tests/fixtures/published/marian", folder)
*pieces, padding = json.loads((folder / "vocab.json").read_text())
pieces += [f"▁word{i}" for i in range(SIZE - len(pieces) - 1)] + [padding]
(folder / "vocab.json").write_text(json.dumps({piece: i for i, piece in enumerate(pieces)}))
settings = json.loads((folder / "tokenizer_config.json").read_text())
del settings["added_tokens_decoder"]
(folder / "tokenizer_config.json").write_text(json.dumps(settings))

torch.manual_seed(1)
config = MarianConfig(
    vocab_size=SIZE, d_model=512, encoder_layers=6, decoder_layers=6, encoder_attention_heads=8, decoder_attention_heads=8,
    encoder_ffn_dim=2048, decoder_ffn_dim=2048, activation_function="swish", scale_embedding=True,
    pad_token_id=SIZE - 1, decoder_start_token_id=SIZE - 1, eos_token_id=0, forced_eos_token_id=None,
)
model = MarianMTModel(config)
model.generation_config.bad_words_ids = [[SIZE - 1]]
model.save_pretrained(folder)
