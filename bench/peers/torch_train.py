"""Trains in PyTorch, as a job on standard input says, and prints what it measured."""
import json
import sys
import time

import torch
from torch_model import Model, tensors

job = json.load(sys.stdin)
options = job["options"]
torch.manual_seed(options["seed"])
model = Model(job["model"], options["dropout"])
weights = list(model.weights.values())
if options["optimizer"] == "adam":
    betas = (options["adamBeta1"], options["adamBeta2"])
    optimizer = torch.optim.AdamW(
        weights, options["lr"], betas, options["adamEpsilon"], options["weightDecay"], fused=True
    )
else:
    optimizer = torch.optim.Adafactor(weights, options["lr"], weight_decay=options["weightDecay"])

batches = [tensors([job["pairs"][i] for i in batch]) for batch in job["batches"]]
limit = job.get("seconds")
losses, ends, start = [], [], time.perf_counter()
for batch in batches:
    if limit:  # mtlab's default schedule: up for a tenth of the time, then down to 0
        done = (time.perf_counter() - start) / limit
        if done >= 1:
            break
        optimizer.param_groups[0]["lr"] = options["lr"] * min(done / 0.1, (1 - done) / 0.9)
    optimizer.zero_grad()
    loss = model.loss(*batch, options["labelSmoothing"])
    loss.backward()
    if "firstGradients" in job and not losses:
        model.save(job["firstGradients"], lambda weight: weight.grad)
    if options["clipGrad"]:
        torch.nn.utils.clip_grad_norm_(weights, options["clipGrad"], foreach=True)
    optimizer.step()
    losses.append(loss.item())
    ends.append(time.perf_counter() - start)
if "saveTo" in job:
    model.save(job["saveTo"])
print(json.dumps({"losses": losses, "ends": ends}))
