"""Translates a job's lines with an exported model, as its README does: no setting of the search is given."""
import json
import sys

from transformers import AutoModelForSeq2SeqLM, AutoTokenizer

job = json.load(sys.stdin)
tokenizer = AutoTokenizer.from_pretrained(job["model"])
model = AutoModelForSeq2SeqLM.from_pretrained(job["model"])
results = []
for first in range(0, len(job["lines"]), 32):
    inputs = tokenizer(job["lines"][first : first + 32], padding=True, return_tensors="pt")
    for ids, mask in zip(model.generate(**inputs), inputs.attention_mask):
        limit = 2 * (int(mask.sum()) - 1) + 10
        whole, cut = tokenizer.batch_decode([ids, ids[: 1 + limit]], skip_special_tokens=True)
        results.append({"whole": whole, "cut": cut})
print(json.dumps(results))
