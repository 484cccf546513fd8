"""Trains in PyTorch, as a job on standard input says, and prints what it measured."""
import json
import sys
import time

import torch
from torch_model import PAD, Model, tensors

# PyTorch's Muon orthogonalizes in bfloat16, which most processors only emulate. Ours uses float32, and so does this peer.
torch.bfloat16 = torch.float32

job = json.load(sys.stdin)
options = job["options"]
if job.get("onGpu"):
    torch.backends.cuda.matmul.allow_tf32 = False
    torch.set_default_device(torch.accelerator.current_accelerator(check_available=True) or sys.exit("PyTorch finds no GPU."))
torch.manual_seed(options["seed"])
model = Model(job["model"], options["dropout"])
weights = list(model.weights.values())
decay = options["weightDecay"]


def adam(of):
    return torch.optim.AdamW(of, options["lr"], (options["adamBeta1"], options["adamBeta2"]), options["adamEpsilon"], decay, fused=True)


if options["optimizer"] == "muon":
    matrices, rest = ([x for name, x in model.weights.items() if name.endswith(".weight") == kind] for kind in (True, False))
    optimizers = [adam(rest), torch.optim.Muon(matrices, options["muonLr"], decay, options["muonMomentum"])]
elif options["optimizer"] == "adam":
    optimizers = [adam(weights)]
else:
    optimizers = [torch.optim.Adafactor(weights, options["lr"], weight_decay=decay)]

batches = [tensors([job["pairs"][i] for i in batch]) for batch in job["batches"]]
chances = torch.tensor(job["chances"]) if "chances" in job else None
per_step = options["gradientAccumulationSteps"]
steps = [batches[i : i + per_step] for i in range(0, len(batches), per_step)]
label_counts = [[int((labels != PAD).sum()) for _, _, labels in step] for step in steps]
limit, warmup_steps, warmup_share = job.get("seconds"), options.get("numWarmupSteps"), 0.1
losses, ends, start = [], [], time.perf_counter()
for number, (step, counts) in enumerate(zip(steps, label_counts), 1):
    if limit:  # mtlab's linear schedule: up over the warm-up, then down to 0
        done = (time.perf_counter() - start) / limit
        if done >= 1:
            break
        if number == warmup_steps:
            warmup_share = done
        factor = min(number / warmup_steps if warmup_steps else done / warmup_share, (1 - done) / (1 - warmup_share))
        for optimizer in optimizers:
            optimizer.param_groups[0]["lr"] = optimizer.defaults["lr"] * factor
    for optimizer in optimizers:
        optimizer.zero_grad()
    loss = 0
    for batch, count in zip(step, counts):
        part = model.loss(*batch, options["labelSmoothing"], chances) * (count / sum(counts))
        part.backward()
        loss += part.item()
    if "firstGradients" in job and not losses:
        model.save(job["firstGradients"], lambda weight: weight.grad)
    if options["clipGrad"]:
        torch.nn.utils.clip_grad_norm_(weights, options["clipGrad"], foreach=True)
    for optimizer in optimizers:
        optimizer.step()
    losses.append(loss)
    ends.append(time.perf_counter() - start)
if "saveTo" in job:
    model.save(job["saveTo"])
print(json.dumps({"losses": losses, "ends": ends}))
