"""Runs the listings and the phrase book of 18-pytorch.md in PyTorch, and writes what they gave to 18-pytorch.record.ts.

    python solutions/src/pytorch/record.py && npm run generate
"""
import hashlib
import json
import math
import re
import subprocess
from pathlib import Path

import torch

HERE = Path(__file__).resolve().parent
lesson = (HERE / "18-pytorch.md").read_text(encoding="utf8")
listings = re.findall(r"^```python\n(.*?)^```$", lesson, re.M | re.S)
phrases = re.findall(r"^\| `(\w+)` \| `(.+?)` \|", lesson, re.M)

torch.set_num_threads(1)
torch.manual_seed(1)
for listing in listings:
    exec(listing)
    if listing.startswith("attend ="):  # Its biases start at 0, which would hide a mistake with them.
        for bias in (attend.in_proj_bias, attend.out_proj.bias):
            nn.init.normal_(bias)


def draw(*shape):
    return torch.randn(*shape).round(decimals=2)


def phrase_book():
    B, T, D, H, V = 2, 3, 8, 2, 7
    rows = [torch.tensor([4, 6, 5]), torch.tensor([3, 4])]
    inputs = dict(x=draw(B, T, D), logits=draw(B, T, V), table=draw(V, D), gain=draw(D), bias=draw(D))
    inputs |= {name: draw(B, H, T, D // H) for name in "qkv"}
    inputs["ids"] = torch.tensor([[4, 6, 5], [3, 4, PAD]])
    scope = globals() | inputs | dict(B=B, T=T, D=D, H=H, rows=rows)
    return dict(inputs=inputs, phrases={name: eval(code, scope) for name, code in phrases})


def modules():
    x = draw(4, 3)
    return dict(
        block=block.state_dict(),
        linear=dict(input=x, output=block["square"](x)),
        attend=attend.state_dict(prefix="attend."),
        masked=dict(tokens=tokens, padding=padding, attended=attended),
        as_yours=as_yours[0],
        turned_over=turned_over[0],
    )


def loss_curve(loss_of):
    """A table that must give each of 20 ids its own class."""
    torch.manual_seed(1)
    model, labels, curve = nn.Embedding(20, 20), torch.arange(20), []
    optimizer = torch.optim.Adam(model.parameters(), lr=0.1)
    for _ in range(100):
        loss = loss_of(model(labels), labels)
        optimizer.zero_grad()
        loss.backward()
        optimizer.step()
        curve.append(loss.item())
    assert model(labels).argmax(-1).equal(labels)
    return curve


def weights_under(loop, momentum=0.0):
    w, curve = nn.Parameter(torch.zeros(())), []
    optimizer = torch.optim.SGD([w], lr=0.1, momentum=momentum)
    optimizer.register_step_post_hook(lambda *_: curve.append(w.item()))
    loop(optimizer, lambda best: (w - best) ** 2 / 2, [(2, 4)] * 40)
    return curve


def experiments():
    torch.manual_seed(1)
    before, after = {}, {}
    for make in (listing_1, listing_2, listing_3, listing_4, listing_5):
        run, x = make(), draw(3, 3, 8)
        changed = x.repeat(9, 1, 1, 1)
        for n in range(9):
            changed[n, n // 3, n % 3] = draw(8)
        before[make.__name__] = run(x)
        after[make.__name__] = torch.stack([run(it) for it in changed])
    return dict(before=before, after=after)


def trained_model():
    program = """const { toyPairs, wordVocabulary } = require("mtlab");
    const pairs = toyPairs(1000, 1, 1000), { size, encode } = wordVocabulary(pairs);
    console.log(JSON.stringify([size, pairs.map(({ source, target }) => [encode(source), encode(target)])]));"""
    size, pairs = json.loads(subprocess.check_output(["node", "-e", program], cwd=HERE))

    def batch_of(indices):
        pad = lambda rows: nn.utils.rnn.pad_sequence([torch.tensor(row) for row in rows], batch_first=True)
        return pad(pairs[i][0] + [EOS] for i in indices), pad([BOS] + pairs[i][1] + [EOS] for i in indices)

    torch.manual_seed(1)
    model = Translator(size, 24)
    train(model, (batch_of(torch.randint(100, 1000, [48]).tolist()) for _ in range(1500)), 24, 400)
    # Short numbers keep the download small. All that follows is computed from the rounded weights.
    model.load_state_dict({name: x.round(decimals=2) for name, x in model.state_dict().items()})
    source, translation = batch_of(range(3))
    return dict(
        checkpoint=model.state_dict(),
        translations=[greedy(model, batch_of([i])[0], 12) for i in range(100)],
        batch=dict(source=source, target=translation[:, :-1], logits=model(source, translation[:, :-1])),
    )


def oracles():
    """What the lesson doesn't show, and tests/solutions/pytorch.test.ts holds the answers to."""
    torch.manual_seed(1)
    calls = ["step", "backward", "backward", "step", "step", "zero_grad", "step", "backward", "step", "backward", "step"]

    def loop(optimizer, loss_of, _):
        for i, call in enumerate(calls):
            loss_of(calls[:i].count("backward") + 1).backward() if call == "backward" else getattr(optimizer, call)()

    scores, labels = draw(2, 4, 3), torch.tensor([[0, 3, -100], [1, -100, 0]])
    hidden = torch.rand(4, 4, 4) < 0.4
    hidden[:, :, 0] = False
    by_head, _ = attend(tokens, tokens, tokens, attn_mask=hidden, key_padding_mask=padding)
    return dict(
        replay=dict(calls=calls, weights=weights_under(loop, momentum=0.5)),
        loss=dict(scores=scores, labels=labels, loss=F.cross_entropy(scores, labels, label_smoothing=0.2)),
        byHead=dict(hidden=hidden, attended=by_head),
    )


def plain(value):
    if isinstance(value, torch.Tensor):
        return plain(value.tolist())
    if isinstance(value, dict):
        return {name: plain(it) for name, it in value.items()}
    if isinstance(value, list):
        return [plain(it) for it in value]
    if isinstance(value, float):
        return None if math.isnan(value) else round(value, 4)
    return int(value) if isinstance(value, bool) else value


code = "".join(listings + [code for _, code in phrases])
values = dict(
    version=torch.__version__.split("+")[0],
    codeHash=hashlib.sha256(code.encode()).hexdigest()[:16],
    **phrase_book(),
    **modules(),
    losses={loss_of.__name__: loss_curve(loss_of) for loss_of in (one_loss, another_loss)},
    loops={f"run {i + 1}": weights_under(loop) for i, loop in enumerate((loop_b, loop_c, loop_a))},
    **experiments(),
    **trained_model(),
    **oracles(),
)
lines = "".join(f"  {name}: {json.dumps(plain(it), separators=(',', ':'))},\n" for name, it in values.items())
(HERE / "18-pytorch.record.ts").write_text(
    "// What PyTorch gave for the lesson's listings. Written by record.py: don't edit it.\n"
    f"// prettier-ignore\nexport const record = (): Record<string, unknown> => ({{\n{lines}}});\n",
    encoding="utf8",
)
