"""Small changes to a module, made in memory. No file is ever written."""

import ast
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
import gc
from pathlib import Path
from types import CodeType, FunctionType, ModuleType

_OTHER: dict[type[ast.AST], type[ast.AST]] = {
    ast.Add: ast.Sub,
    ast.Sub: ast.Add,
    ast.Mult: ast.Div,
    ast.Div: ast.Mult,
    ast.FloorDiv: ast.Mult,
    ast.And: ast.Or,
    ast.Or: ast.And,
    ast.Lt: ast.LtE,
    ast.LtE: ast.Lt,
    ast.Gt: ast.GtE,
    ast.GtE: ast.Gt,
    ast.Eq: ast.NotEq,
    ast.NotEq: ast.Eq,
    ast.Is: ast.IsNot,
    ast.IsNot: ast.Is,
    ast.In: ast.NotIn,
    ast.NotIn: ast.In,
}
_OTHER_NAME = {"min": "max", "max": "min", "any": "all", "all": "any"}


def _changes(node: ast.AST) -> Iterator[str]:
    """What may stand in the place of a node."""

    def rebuilt(**fields: object) -> str:
        return ast.unparse(type(node)(**dict(ast.iter_fields(node)) | fields))

    match node:
        case ast.BinOp(op=op) | ast.AugAssign(op=op) | ast.BoolOp(op=op):
            if other := _OTHER.get(type(op)):
                yield rebuilt(op=other())
        case ast.Compare(ops=ops):
            for at, each in enumerate(ops):
                yield rebuilt(ops=[*ops[:at], _OTHER[type(each)](), *ops[at + 1 :]])
        case ast.UnaryOp(op=ast.Not() | ast.USub(), operand=operand):
            yield ast.unparse(operand)
        case ast.Constant(value=bool(value)):
            yield str(not value)
        case ast.Constant(value=int(value) | float(value)):
            yield str(2 * value or 1)
        case ast.Call(func=ast.Name(id=name)) if name in _OTHER_NAME:
            yield rebuilt(func=ast.Name(_OTHER_NAME[name]))
        case ast.Assign(targets=[ast.Attribute(), *_]) | ast.Raise():
            yield "pass"
        case ast.Expr(value=ast.Call() | ast.Await()):
            if "_LOGGER" not in ast.unparse(node):
                yield "pass"
        case ast.If(test=test, body=body) if not any(
            isinstance(each, ast.NamedExpr) for each in ast.walk(test)
        ):
            if isinstance(body[-1], ast.Return | ast.Continue | ast.Break):
                yield rebuilt(test=ast.Constant(False))


def _is_constant(statement: ast.stmt) -> bool:
    """An upper-case name for numbers."""
    return isinstance(statement, ast.Assign) and all(
        each.id.isupper()
        if isinstance(each, ast.Name)
        else not isinstance(each, ast.Call)
        for each in ast.walk(statement)
    )


def _nodes(tree: ast.Module) -> list[ast.expr | ast.stmt]:
    """Those in functions and constants, which can be changed after the import."""
    roots = list(filter(_is_constant, tree.body))
    for each in ast.walk(tree):
        if isinstance(each, ast.FunctionDef | ast.AsyncFunctionDef):
            roots += each.body
    found = dict.fromkeys(node for root in roots for node in ast.walk(root))
    placed = [each for each in found if isinstance(each, ast.expr | ast.stmt)]
    return sorted(placed, key=lambda each: (each.lineno, each.col_offset))


@dataclass(frozen=True)
class Mutant:
    path: Path
    source: str
    index: int
    line: int
    column: int
    statement: range | None
    """The lines of which a test must run one to notice. None for a constant."""
    before: str
    after: str

    def apply(self, module: ModuleType, functions: Iterable[FunctionType]) -> None:
        """Change the loaded module for good. Raises ValueError if it cannot be."""
        tree = ast.parse(self.source)
        old = _nodes(tree)[self.index]
        is_statement = isinstance(old, ast.stmt)
        new = (
            ast.parse(self.after).body[0]
            if is_statement
            else ast.parse(self.after, mode="eval").body
        )
        for each in ast.walk(new):
            ast.copy_location(each, old)

        class Replace(ast.NodeTransformer):
            def visit(self, node: ast.AST) -> ast.AST:
                return new if node is old else self.generic_visit(node)

        Replace().visit(tree)
        name = str(module.__file__)
        constants = [
            each
            for each in filter(_is_constant, tree.body)
            if each.lineno <= self.line <= (each.end_lineno or 0)
        ]
        exec(compile(ast.Module(constants, []), name, "exec"), vars(module))
        # Other modules hold the functions themselves, so their code is exchanged.
        codes = dict(_codes(compile(tree, name, "exec")))
        for function in functions:
            code = function.__code__
            function.__code__ = codes.get((code.co_qualname, code.co_firstlineno), code)


def functions_of(module: ModuleType) -> list[FunctionType]:
    return [
        each
        for each in gc.get_objects()
        if type(each) is FunctionType and each.__code__.co_filename == module.__file__
    ]


def _codes(code: CodeType) -> Iterator[tuple[tuple[str, int], CodeType]]:
    for each in code.co_consts:
        if isinstance(each, CodeType):
            if "<" not in each.co_name and each.co_name != "__annotate__":
                yield (each.co_qualname, each.co_firstlineno), each
            # What is generic lies within the nameless scope of its type parameters.
            yield from _codes(each)


def mutants_of(path: Path) -> list[Mutant]:
    source = path.read_text(encoding="utf-8")
    tree = ast.parse(source)
    # Outer statements come first, so each node is left with its innermost.
    statements = {
        node: None
        if each in tree.body
        else range(each.lineno, (each.end_lineno or each.lineno) + 1)
        for each in ast.walk(tree)
        if isinstance(each, ast.stmt)
        for node in ast.walk(each)
    }
    return [
        Mutant(
            path,
            source,
            index,
            node.lineno,
            node.col_offset,
            statements[node],
            ast.unparse(node),
            after,
        )
        for index, node in enumerate(_nodes(tree))
        for after in _changes(node)
    ]
