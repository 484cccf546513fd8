"""The peer of tokenizers.ts: Hugging Face's Rust trainers and encoder. Reads one job as JSON, prints its cost."""
import json
import sys
import time

from tokenizers import Tokenizer, pre_tokenizers, trainers

job = json.load(sys.stdin)
tokenizer = Tokenizer.from_str(json.dumps(job["tokenizer"]))
kind = job["tokenizer"]["model"]["type"]


def lines_of(files):
    return [line.rstrip("\n") for file in files for line in open(file, encoding="utf-8")]


def timed(work):
    wall, cpu = time.perf_counter(), time.process_time()
    result = work()
    return result, {"seconds": time.perf_counter() - wall, "cpuSeconds": time.process_time() - cpu}


def count_tokens(lines):
    return sum(len(encoding.ids) for encoding in tokenizer.encode_batch(lines))


if "vocabSize" in job:
    options = {"vocab_size": job["vocabSize"], "special_tokens": job["specialTokens"], "show_progress": False}
    if kind == "Unigram":
        options["unk_token"] = "<unk>"
    if isinstance(tokenizer.pre_tokenizer, pre_tokenizers.ByteLevel):
        options["initial_alphabet"] = pre_tokenizers.ByteLevel.alphabet()
    trainer = getattr(trainers, {"BPE": "Bpe"}.get(kind, kind) + "Trainer")(**options)
    _, cost = timed(lambda: tokenizer.train(job["files"], trainer))
    tokens = count_tokens(lines_of(job["heldOut"]))
else:
    lines = lines_of(job["files"])
    size = job["batchSize"]
    tokens, cost = timed(lambda: sum(count_tokens(lines[at : at + size]) for at in range(0, len(lines), size)))
print(json.dumps({**cost, "tokens": tokens}))
