"""mtlab's Transformer in PyTorch, from its fused operations. It reads and writes mtlab's model folders."""
import json
import math
from pathlib import Path

import torch
import torch.nn.functional as F
from safetensors.torch import load_file, save_file

PAD, BOS, EOS = 0, 1, 2


def flipped(name, x):
    """mtlab stores a weight as [In, Out], and PyTorch as [Out, In]."""
    return x.T.contiguous() if name.endswith(".weight") else x


def positions(length, width):
    angles = torch.arange(length)[:, None] / 10000 ** (torch.arange(0, width, 2) / width)
    return torch.stack([angles.sin(), angles.cos()], 2).flatten(1)


def tensors(batch):
    def pad(rows):
        longest = max(map(len, rows))
        return torch.tensor([row + [PAD] * (longest - len(row)) for row in rows])

    return (
        pad([pair["source"] + [EOS] for pair in batch]),
        pad([[BOS] + pair["target"] for pair in batch]),
        pad([pair["target"] + [EOS] for pair in batch]),
    )


class Model:
    def __init__(self, folder, dropout=0.0):
        self.config = json.loads(Path(folder, "config.json").read_text())
        stored = load_file(Path(folder, "model.safetensors"))
        self.weights = {name: torch.nn.Parameter(flipped(name, x.float()).to(torch.get_default_device())) for name, x in stored.items()}
        self.positions = positions(1024, self.config["embedDim"])
        self.dropout = dropout

    def save(self, file, of=lambda weight: weight):
        save_file({name: flipped(name, of(x).detach()) for name, x in self.weights.items()}, file)

    def table(self, name):
        return self.weights.get(name, self.weights["targetEmbedding"])

    def dense(self, x, name):
        return F.linear(x, self.weights[f"{name}.weight"], self.weights[f"{name}.bias"])

    def norm(self, x, name):
        return F.layer_norm(x, x.shape[-1:], self.weights[f"{name}.gain"], self.weights[f"{name}.bias"])

    def residual(self, x, norm, block):
        if self.config["postNorm"]:
            return self.norm(x + F.dropout(block(x), self.dropout), norm)
        return x + F.dropout(block(self.norm(x, norm)), self.dropout)

    def attention(self, x, memory, name, **mask):
        q, k, v = (
            self.dense(y, f"{name}.{part}").unflatten(-1, (self.config["heads"], -1)).transpose(1, 2)
            for y, part in [(x, "query"), (memory, "key"), (memory, "value")]
        )
        return self.dense(F.scaled_dot_product_attention(q, k, v, **mask).transpose(1, 2).flatten(2), f"{name}.output")

    def stack(self, ids, table, side, mask, memory=None):
        x = F.embedding(ids, self.table(table)) * math.sqrt(self.config["embedDim"]) + self.positions[: ids.shape[1]]
        x = F.dropout(x, self.dropout)
        own = {"attn_mask": mask} if memory is None else {"is_causal": True}
        for i in range(self.config[f"{side}Layers"]):
            at = f"{side}Layers.{i}"
            x = self.residual(x, f"{at}.selfNorm", lambda h: self.attention(h, h, f"{at}.selfAttention", **own))
            if memory is not None:
                x = self.residual(
                    x, f"{at}.crossNorm", lambda h: self.attention(h, memory, f"{at}.crossAttention", attn_mask=mask)
                )
            x = self.residual(
                x,
                f"{at}.feedForwardNorm",
                lambda h: self.dense(F.relu(self.dense(h, f"{at}.feedForward.expand")), f"{at}.feedForward.contract"),
            )
        return self.norm(x, f"{side}Norm")

    def loss(self, source, target, labels, smoothing, chances=None):
        mask = (source != PAD)[:, None, None]
        memory = self.stack(source, "sourceEmbedding", "encoder", mask)
        table, corrections = self.table("outputEmbedding"), None
        if chances is not None:  # a shortlist
            chances = chances.index_fill(0, torch.cat([torch.arange(4), labels.flatten()]), 1)
            drawn = torch.rand(len(chances)) < chances
            table, corrections, labels = table[drawn], -chances[drawn].log(), (drawn.cumsum(0) - 1)[labels]
        logits = F.linear(self.stack(target, "targetEmbedding", "decoder", mask, memory), table, corrections)
        return F.cross_entropy(logits.flatten(0, 1), labels.flatten(), ignore_index=PAD, label_smoothing=smoothing)
