"""What a proposal loses if most of the output layer is skipped. Prints JSON for output-layer.ts."""
import json
import sys

import torch
from transformers import AutoModelForCausalLM, AutoTokenizer

TEXTS, FITTED, LENGTH = 64, 48, 64
SHORTLISTS, RANK, REFINED = (8192, 16384), 144, 128


def hidden_states(model, prompt):
    """[texts, length, width] of plain rollouts."""
    tokens, cache, states = prompt.repeat(TEXTS, 1), None, []
    for _ in range(LENGTH):
        step = model.model(tokens, past_key_values=cache, use_cache=True)
        cache = step.past_key_values
        states.append(step.last_hidden_state[:, -1])
        tokens = torch.multinomial(model.lm_head(states[-1]).softmax(-1), 1)
    return torch.stack(states, 1)


def low_rank(fitted, hidden, weights, usual):
    """Logits from the RANK directions that explain most of their variance, the usual tokens' above all."""
    mean = fitted.mean(0)
    variances, axes = torch.linalg.eigh(torch.cov(fitted.T))
    root = axes * variances.clamp(min=1e-6).sqrt()
    whitened = weights @ root
    weighted = whitened * usual.sqrt()[:, None]
    kept = torch.linalg.eigh(weighted.T @ weighted)[1][:, -RANK:]
    return (hidden - mean) @ torch.linalg.inv(root).T @ kept @ (whitened @ kept).T + weights @ mean


torch.manual_seed(0)
torch.set_grad_enabled(False)
model = AutoModelForCausalLM.from_pretrained(sys.argv[1], dtype=torch.float32)
turn = [{"role": "user", "content": "Tell me a story"}]
prompt = AutoTokenizer.from_pretrained(sys.argv[1]).apply_chat_template(
    turn, add_generation_prompt=True, return_tensors="pt", return_dict=True
)["input_ids"]
states, weights = hidden_states(model, prompt), model.lm_head.weight
vocabulary, width = weights.shape
fitted, hidden = states[:FITTED].reshape(-1, width), states[FITTED:].reshape(-1, width)
usual = sum((part @ weights.T).softmax(-1).sum(0) for part in fitted.split(256)) / len(fitted)
exact = hidden @ weights.T
log_p = exact.log_softmax(-1)
rows = []


def report(size, rest, share, tail, logits):
    log_q = exact.index_copy(1, tail, logits).log_softmax(-1)
    rows.append([size, rest, share, (log_p.exp() * (log_p - log_q)).sum(-1).mean().item()])


for size in SHORTLISTS:
    tail = usual.argsort(descending=True)[size:]
    own = exact[:, tail]
    as_usual = own.logsumexp(-1, keepdim=True) + (usual[tail] / usual[tail].sum()).log()
    report(size, "their usual shares of their true total", size / vocabulary, tail, as_usual)
    rough = low_rank(fitted, hidden, weights[tail], usual[tail])
    likeliest = rough.topk(REFINED).indices
    refined = rough.scatter(1, likeliest, own.gather(1, likeliest))
    share = (size + REFINED + len(tail) * RANK / width) / vocabulary
    report(size, f"rank {RANK}, and the likeliest {REFINED} exactly", share, tail, refined)
print(json.dumps(rows))
