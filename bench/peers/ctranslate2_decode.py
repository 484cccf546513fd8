"""Exports a pre-norm mtlab model to CTranslate2, and translates the ids of a job on standard input."""
import json
import sys
import tempfile
import time

import ctranslate2
import numpy
from torch_model import EOS, Model

job = json.load(sys.stdin)
model = Model(job["model"])
config = model.config
weights = {name: x.detach().numpy() for name, x in model.weights.items()}


def set_dense(spec, at, *names):
    spec.weight, spec.bias = (numpy.concatenate([weights[f"{at}.{n}.{part}"] for n in names]) for part in ["weight", "bias"])


def set_norm(spec, name):
    spec.gamma, spec.beta = weights[f"{name}.gain"], weights[f"{name}.bias"]


def set_stack(spec, side):
    spec.position_encodings.encodings = model.positions.numpy()
    set_norm(spec.layer_norm, f"{side}Norm")
    for i, layer in enumerate(spec.layer):
        at = f"{side}Layers.{i}"
        set_norm(layer.self_attention.layer_norm, f"{at}.selfNorm")
        for linear, names in zip(layer.self_attention.linear, [["query", "key", "value"], ["output"]]):
            set_dense(linear, f"{at}.selfAttention", *names)
        if side == "decoder":
            set_norm(layer.attention.layer_norm, f"{at}.crossNorm")
            for linear, names in zip(layer.attention.linear, [["query"], ["key", "value"], ["output"]]):
                set_dense(linear, f"{at}.crossAttention", *names)
        set_norm(layer.ffn.layer_norm, f"{at}.feedForwardNorm")
        set_dense(layer.ffn.linear_0, f"{at}.feedForward", "expand")
        set_dense(layer.ffn.linear_1, f"{at}.feedForward", "contract")


def export(folder):
    spec = ctranslate2.specs.TransformerSpec.from_config((config["encoderLayers"], config["decoderLayers"]), config["heads"])
    set_stack(spec.encoder, "encoder")
    set_stack(spec.decoder, "decoder")
    for place, name in [(spec.encoder.embeddings[0], "source"), (spec.decoder.embeddings, "target"), (spec.decoder.projection, "output")]:
        place.weight = model.table(f"{name}Embedding").detach().numpy()
    spec.register_source_vocabulary([str(i) for i in range(config["sourceVocabSize"])])
    spec.register_target_vocabulary([str(i) for i in range(config["targetVocabSize"])])
    spec.config.bos_token = spec.config.decoder_start_token = "1"
    spec.config.eos_token, spec.config.unk_token = "2", "3"
    spec.validate()
    spec.optimize(quantization="float32")
    spec.save(folder)


def translate(translator, beam_size, batch_size):
    sources = [[str(token) for token in source + [EOS]] for source in job["sources"]]
    start = time.perf_counter()
    results = translator.translate_batch(sources, beam_size=beam_size, max_batch_size=batch_size, min_decoding_length=0)
    return time.perf_counter() - start, [[int(token) for token in result.hypotheses[0]] for result in results]


with tempfile.TemporaryDirectory() as folder:
    export(folder)
    # Its best of: the cores as one team or as one worker each, and two batch sizes.
    cores, times = job["cores"], []
    for workers in sorted({1, cores}):
        translator = ctranslate2.Translator(folder, compute_type="float32", inter_threads=workers, intra_threads=cores // workers)
        greedy = translate(translator, 1, 128)[1]
        times += [translate(translator, 4, batch_size)[0] for batch_size in [32, 96]]
print(json.dumps({"greedy": greedy, "beamSeconds": min(times)}))
