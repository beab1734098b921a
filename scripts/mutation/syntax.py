"""Finds the logic in a module of hdl-gen/verilog/. It reads only the Verilog that those use."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

TOKEN = re.compile(
    r"""(?P<blank> \s+ | //.* | /\*[\s\S]*?\*/ | \(\*\s.*?\*\) | `.* )
      | \d*'[bdh]\w+ | [\w$]+ | <= | >= | == | != | && | \|\| | << | >> | ~[&|^] | [+-]: | .""",
    re.VERBOSE,
)
# The loosest first.
BINARY = ["||", "&&", "|", "^", "&", "== !=", "< <= > >=", "<< >>", "+ -", "* / %"]
PRECEDENCE = {sign: level for level, signs in enumerate(BINARY) for sign in signs.split()}
UNARY = {"!", "~", "-", "&", "|", "^", "~&", "~|", "~^"}


@dataclass(frozen=True)
class Node:
    """A span of the source.

    kind                            parts
    token, number, name             none; a name includes its selects
    unary, binary                   the operands, and the sign as a token in its place among them
    choice                          the condition and both values
    group, concat, repeat, call     what is in the brackets, without a count
    statement                       the target and the value of a procedural assignment
    loop                            the variable, its first value, its condition and its step
    condition, port                 the expression
    wire                            the target and the value; the span is the value's
    """

    kind: str
    start: int
    end: int
    parts: tuple["Node", ...] = ()


class Module:
    """`sites` are its statements, loops, conditions, wires and ports. `body` follows its header."""

    def __init__(self, source: str) -> None:
        self.source = source
        found = TOKEN.finditer(source)
        self._tokens = [Node("token", *it.span()) for it in found if not it["blank"]]
        self._at = 0
        self.vectors: set[str] = set()
        self.sites: list[Node] = []
        while self._peek() != "endmodule":
            self._item()
        self.body = next(it.end for it in self._tokens if self.text(it) == ";")

    def text(self, node: Node) -> str:
        return self.source[node.start : node.end]

    def _peek(self, count: int = 1) -> str:
        return "".join(map(self.text, self._tokens[self._at : self._at + count]))

    def _next(self, *expected: str) -> Node:
        token = self._tokens[self._at]
        if expected and self._peek() not in expected:
            line = self.source.count("\n", 0, token.start) + 1
            raise SyntaxError(f"line {line} has {self._peek()!r} where {expected[0]!r} is expected")
        self._at += 1
        return token

    def _takes(self, text: str) -> bool:
        return self._peek() == text and bool(self._next())

    def _since(self, kind: str, start: int, *parts: Node) -> Node:
        return Node(kind, start, self._tokens[self._at - 1].end, parts)

    def _skip_brackets(self) -> None:
        self._next("(", "[")
        while self._peek() not in (")", "]"):
            self._skip_brackets() if self._peek() in ("(", "[") else self._next()
        self._next()

    def _item(self) -> None:
        word = self.text(self._next())
        if word == "module":
            self._next()
        elif word == "always":
            self._next("@")
            self._skip_brackets() if self._peek() == "(" else self._next("*")
            self._statement()
        elif word == "function" and self._peek() == "integer":
            # It works out a size, as a parameter does, so a switch could not change it.
            while self.text(self._next()) != "endfunction":
                pass
        elif word == "function":
            while self.text(self._next()) != ";" or self._peek() in ("reg", "integer"):
                pass
            self._statement()
        elif word in ("wire", "reg", "assign"):
            self._wires()
        elif word.startswith("MQQ_"):
            self._instance()

    def _wires(self) -> None:
        is_vector = self._peek() == "["
        if is_vector:
            self._skip_brackets()
        while self._peek() not in ("input", "output"):
            target = self._primary()
            if is_vector:
                self.vectors.add(self.text(target))
            if self._takes("="):
                value = self._expression()
                if not self.text(target).startswith("unused"):
                    self.sites.append(Node("wire", value.start, value.end, (target, value)))
            if not self._takes(","):
                break

    def _instance(self) -> None:
        if self._takes("#"):
            self._skip_brackets()
        self._next()
        self._next("(")
        while True:
            if self._takes("."):
                self._next()
                self._next("(")
                values = list(self._list(")"))
            else:
                values = [self._expression()]
            self.sites += [Node("port", it.start, it.end, (it,)) for it in values]
            if self.text(self._next(",", ")")) == ")":
                break

    def _statement(self) -> None:
        start = self._tokens[self._at].start
        if self._takes("begin"):
            while not self._takes("end"):
                self._statement()
        elif self._takes("if"):
            (condition,) = self._primary().parts
            self.sites.append(Node("condition", condition.start, condition.end, (condition,)))
            self._statement()
            if self._takes("else"):
                self._statement()
        elif self._takes("case"):
            self._skip_brackets()
            while not self._takes("endcase"):
                list(self._list(":"))
                self._statement()
        elif self._takes("for"):
            self._next("(")
            variable, first = self._assignment(";")
            (condition,) = self._list(";")
            _, step = self._assignment(")")
            # In `for (a ...) if (a < B)`, B is the loop's true bound. Past it, loops inside never end.
            if self._peek(4) == f"if({self.text(variable)}<":
                self._next()
                self._skip_brackets()
            self._statement()
            self.sites.append(self._since("loop", start, variable, first, condition, step))
        elif not self._takes(";"):
            target, value = self._assignment(";")
            self.sites.append(self._since("statement", start, target, value))

    def _assignment(self, end: str) -> tuple[Node, Node]:
        target = self._primary()
        self._next("<=", "=")
        value = self._expression()
        self._next(end)
        return target, value

    def _list(self, end: str) -> Iterator[Node]:
        while not self._takes(end):
            yield self._expression()
            if self._peek() != end:
                self._next(",", end)

    def _expression(self) -> Node:
        condition = self._binary(0)
        if not self._takes("?"):
            return condition
        then = self._expression()
        self._next(":")
        return self._since("choice", condition.start, condition, then, self._expression())

    def _binary(self, loosest: int) -> Node:
        left = self._primary()
        while (level := PRECEDENCE.get(self._peek(), -1)) >= loosest:
            left = self._since("binary", left.start, left, self._next(), self._binary(level + 1))
        return left

    def _primary(self) -> Node:
        token = self._next()
        text, start = self.text(token), token.start
        if text in UNARY:
            return self._since("unary", start, token, self._primary())
        if text == "(":
            return self._since("group", start, *self._list(")"))
        if text == "{":
            first = self._expression()
            if self._takes("{"):
                repeated = list(self._list("}"))
                self._next("}")
                return self._since("repeat", start, *repeated)
            self._takes(",")
            return self._since("concat", start, first, *self._list("}"))
        if text[0].isdigit():
            return self._since("number", start)
        if self._takes("("):
            return self._since("call", start, *self._list(")"))
        while self._peek() in ("[", "."):
            self._next() if self._takes(".") else self._skip_brackets()
        return self._since("name", start)
