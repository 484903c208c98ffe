import sys

from mmcheck.core.rules import completion, decomposition, forced, pencil, span, transport, tree

for module in (completion, decomposition, forced, pencil, span, transport, tree):
    sys.modules[module.__name__.replace(".core", "")] = module  # released under that name
