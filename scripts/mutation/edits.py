"""The kinds of fault: what may take the place of an expression, a statement or a loop."""

import re
from collections.abc import Iterator

from .syntax import Module, Node

# The start and the end of a span of the source, and its new text.
Edit = tuple[int, int, str]

SWAPS = {"&&": "||", "||": "&&", "&": "|", "|": "&", "^": "|", "+": "-", "-": "+"}
SWAPS |= {"==": ">=", "!=": ">", "<": "<=", "<=": "<", ">": ">=", ">=": ">", "<<": ">>", ">>": "<<"}
ONE_BIT = {"&&", "||", "==", "!=", "<", "<=", ">", ">="}


def of_site(module: Module, site: Node) -> Iterator[Edit]:
    if site.kind == "loop":
        yield from short_loop(module, site)
        return
    value = site.parts[-1]
    if site.kind == "condition":
        yield from ((value.start, value.end, bit) for bit in ("1'b0", "1'b1"))
    elif site.kind == "statement":
        yield site.start, site.end, ";"
        yield from forgotten_resets(module, site)
    elif site.kind == "port" and value.kind == "number":
        pass  # An input that is tied off gets the other value.
    elif is_constant(module, value) or (site.kind == "port" and may_be_output(value)):
        return
    if site.kind in ("statement", "wire"):
        yield from stuck_bits(module, *site.parts)
    yield from of_expression(module, value)


def of_expression(module: Module, node: Node) -> Iterator[Edit]:
    text, start, end = module.text(node), node.start, node.end
    if node.kind == "number":
        yield start, end, text[:-1] + f"{int(text[-1], 16) ^ 1:x}"
    elif node.kind == "name" and is_constant(module, node):
        yield start, end, f"({text} ^ 1'b1)"
    elif node.kind == "name" and (tap := re.fullmatch(r"(\w+)\[(\d+)\]", text)):
        # The bit below, which in a shift register is a clock early.
        if re.search(rf":{tap[2]}\] [\w, ]*\b{tap[1]}\b", module.source) is None and int(tap[2]):
            yield start, end, f"{tap[1]}[{int(tap[2]) - 1}]"
    elif node.kind == "unary":
        yield from of_unary(module, node)
    elif node.kind == "binary":
        yield from of_binary(module, node)
    elif node.kind == "choice":
        condition = node.parts[0]
        yield from ((condition.start, condition.end, bit) for bit in ("1'b0", "1'b1"))
    for part in node.parts:
        yield from of_expression(module, part)


def of_unary(module: Module, node: Node) -> Iterator[Edit]:
    sign, operand = node.parts
    if module.text(sign) in ("!", "~", "-"):
        yield sign.start, sign.end, ""
        return
    # A reduction that overlooks its lowest bit, or its highest.
    form = "(~(~{} {} 1))" if "&" in module.text(sign) else "({} {} 1)"
    for shift in (">>", "<<"):
        yield operand.start, operand.end, form.format(module.text(operand), shift)


def of_binary(module: Module, node: Node) -> Iterator[Edit]:
    left, token, right = node.parts
    sign = module.text(token)
    if sign not in SWAPS:
        return
    yield token.start, token.end, SWAPS[sign]
    if sign in ("==", "!="):
        # A comparison that overlooks its lowest bit, or its highest.
        for shift in [">>"] + ["<<"] * all(is_sized(module, it) for it in (left, right)):
            sides = (f"{bracketed(module, it)} {shift} 1" for it in (left, right))
            yield node.start, node.end, f" {sign} ".join(sides)
    elif sign in ("&&", "||", "&", "|", "^", "+", "-"):
        if not is_constant(module, left):
            is_first_on_line = "\n" in module.source[left.end : token.start]
            yield token.start if is_first_on_line else left.end, right.end, ""
        if not is_constant(module, right):
            yield left.start, right.start, ""


def stuck_bits(module: Module, target: Node, value: Node) -> Iterator[Edit]:
    """The lowest bit of a vector, or its highest, is always 0."""
    name, _, select = module.text(target).partition("[")
    is_vector = target.kind == "concat" or (name in module.vectors and ":" in (select or ":"))
    if is_vector and not is_constant(module, value):
        has_top = is_sized(module, value) and not re.match(r"\{\d+'[bd]0+,", module.text(value))
        for shifts in [">> 1 << 1"] + ["<< 1 >> 1"] * has_top:
            yield value.start, value.end, f"{bracketed(module, value)} {shifts}"


def forgotten_resets(module: Module, site: Node) -> Iterator[Edit]:
    """One register is left out of `{a, b, c} <= constant`, or if that takes its width, held."""
    target, value = site.parts
    if target.kind != "concat" or not is_constant(module, value):
        return
    names, text = [module.text(it) for it in target.parts], module.text(value)
    for index, name in enumerate(names):
        rest = "{" + ", ".join(names[:index] + names[index + 1 :]) + "}"
        if re.fullmatch(r"\d+'[bd]0+|\{[^{]+\{1'b0\}\}", text):
            yield site.start, site.end, f"{rest} <= 0;"
        elif text.startswith(f"{len(names)}'b"):
            bits = text.partition("b")[2]
            yield (
                site.start,
                site.end,
                f"{rest} <= {len(bits) - 1}'b{bits[:index]}{bits[index + 1 :]};",
            )
        else:
            yield site.start, site.end, f"begin {module.text(site)} {name} <= {name}; end"


def short_loop(module: Module, site: Node) -> Iterator[Edit]:
    """A loop that counts up leaves out its first turn, or its last."""
    variable, first, condition, step = site.parts
    if module.text(step).startswith(f"{module.text(variable)} + "):
        stride = module.text(step.parts[2])
        yield first.end, first.end, f" + {stride}"
        yield condition.start, condition.parts[0].end, module.text(step)


def bracketed(module: Module, node: Node) -> str:
    return f"({module.text(node)})" if node.kind in ("binary", "choice") else module.text(node)


def operands(node: Node) -> list[Node]:
    return [it for it in node.parts if it.kind != "token"]


def is_constant(module: Module, node: Node) -> bool:
    """Parameters, and only those, are in capitals."""
    if node.kind == "name":
        return module.text(node)[0].isupper()
    return all(is_constant(module, it) for it in operands(node))


def is_sized(module: Module, node: Node) -> bool:
    """No plain number widens it to 32 bits, which would hide the loss of its highest bit."""
    if node.kind == "number":
        return "'" in module.text(node)
    parts = operands(node)
    if node.kind == "binary":
        sign = module.text(node.parts[1])
        parts = [] if sign in ONE_BIT else parts[:1] if sign in ("<<", ">>") else parts
    return node.kind == "call" or all(is_sized(module, it) for it in parts)


def may_be_output(node: Node) -> bool:
    return node.kind == "name" or (node.kind == "concat" and all(map(may_be_output, node.parts)))
