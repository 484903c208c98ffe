"""A list of triples of matrices: {{A, B, C}, ...}. Square brackets serve as well."""

import re

from mmprove.schemes.draft import MAX_TERMS, Draft, Matrix, draft_of_triples
from mmprove.schemes.listing import Listing
from mmprove.schemes.source import Source, Tokens

OPENING = re.compile(r"(?:[a-z]\w*+ *+:?=\s*+)?+[{\[]\s*+[{\[]")


def read(source: Source) -> list[Draft]:
    tokens = Tokens(source.text, source.start, len(source.text))

    def triple() -> list[Matrix]:
        return tokens.sequence(tokens.matrix, 3, "matrices in a term")

    with tokens.blame():
        while tokens.next not in ("{", "[", ""):  # The opening may assign the list to a name.
            tokens.take()
        triples = tokens.sequence(triple, MAX_TERMS, "terms")
        tokens.accept(";")
        if tokens.next:
            raise tokens.unexpected("nothing after the list")
    return [draft_of_triples(triples)]


def write(listing: Listing) -> str:
    terms = [f"  {[matrix.tolist() for matrix in triple]}" for triple in listing.triples("ki")]
    body = ",\n".join(terms).replace("[", "{").replace("]", "}")
    return f"(* {listing.title} *)\n{{\n{body}\n}}\n"
