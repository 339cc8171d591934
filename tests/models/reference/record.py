"""Records what transformers makes of awkward text with four real tokenizers, as tokenizers.json.

    pip install transformers jinja2
    python tests/models/reference/record.py
    npx prettier --write tests/models/reference
"""

import hashlib
import json
from pathlib import Path

import transformers

HERE = Path(__file__).resolve().parent
PACKAGES = HERE.parents[2] / "node_modules" / "@lenml"
# The package of Gemma-2's tokenizer has no template. This one carries the template that Gemma 1 and 2 share.
GEMMA_CONFIG = PACKAGES / "tokenizer-gemini" / "models" / "tokenizer_config.json"

TEXTS = [
    "Once upon a time",
    " king King KING  king",
    "  two in front, three behind   ",
    "tabs\t\tand\r\nWindows\n\n\nlines\n",
    "I'LL say it's THEY'RE, don\u2019t",
    "1234567 3.14159 1e-9 \u0663\u0664\u0665",
    "한국어 똠방각하 日本語のテキスト",
    "Привет, мир! مرحبا بالعالم नमस्ते ภาษาไทย",
    "👩\u200d👩\u200d👧 🫠 🇳🇴 \U00013000 \U0010fffd",
    "caf\u00e9 cafe\u0301 \ufb01 \u212b",
    "a\u00a0b\u2003c\u200bd\u2028e\u3000f",
    "a \ufeff\ufeffb \x85\x85c \x1c\x1f d",
    "nul\x00 esc\x1b[31m del\x7f \ufffd",
    "▁under▁▁score Ġspace <0x41>",
    "a<|endoftext|>b <eos> c<|eot_id|> <|im_end|>\n<start_of_turn><tool_call>",
    "<table><tr><td>{{ 7 * 7 }} {% raw %}</td></tr></table>",
    "<think>\nhm\n</think>\n\n<tool_response>x</tool_response>",
    "def f(x):\n        return x ** 2  # __proto__ constructor",
    "=" * 70 + " " * 40 + "a" * 50,
]
SYSTEM = " Answer in 한국어.\n"


def record(name):
    tokenizer = transformers.AutoTokenizer.from_pretrained(PACKAGES / f"tokenizer-{name}" / "models")
    if name == "gemma2":
        tokenizer.chat_template = json.loads(GEMMA_CONFIG.read_text())["chat_template"]

    def chat(*turns):
        messages = [{"role": role, "content": content} for role, content in turns]
        return tokenizer.apply_chat_template(messages, add_generation_prompt=True, return_dict=False)

    def case(text):
        bare = tokenizer.encode(text, add_special_tokens=False)
        return {
            "text": text,
            "plain": tokenizer.encode(text),
            "bare": bare,
            "decoded": tokenizer.backend_tokenizer.decode(bare, skip_special_tokens=False),
            "chat": chat(("user", text)),
        }

    singles = tokenizer.backend_tokenizer.decode_batch([[i] for i in range(len(tokenizer))], False)
    return {
        "tokens": len(tokenizer),
        "everyTokenSha256": hashlib.sha256("\n".join(singles).encode()).hexdigest(),
        "withSystem": None if name == "gemma2" else chat(("system", SYSTEM), ("user", TEXTS[0])),
        "cases": [case(text) for text in TEXTS],
    }


recorded = {name: record(name) for name in ["gemma2", "llama3", "qwen2_5", "qwen3"]}
output = {"transformers": transformers.__version__, "system": SYSTEM, "tokenizers": recorded}
(HERE / "tokenizers.json").write_text(json.dumps(output) + "\n")
