"""What the slides of the reduction say beside each step's own claim."""

from collections.abc import Sequence

from hardcover.problems import KHVectors, Shape
from hardcover.reductions import Reduced
from hardcover.teaching.lessons.lesson import Table, counted

# For each of Hardcover's steps: the slide's title, and something to try.
STEPS = {
    "to-partite": ("Copy the vertices into k parts", "Pick the same vertex in two parts."),
    "clique-to-vectors": (
        "Non-edges become coordinates",
        "Pick vertices that are not joined, and find the column that counts them.",
    ),
    "kov-to-vectors": ("Every part is active", ""),
    "ov-to-minip": ("Ask for the smallest inner product", ""),
    "complement": (
        "Turn smallest into largest",
        "Make a worse choice. Which way does each number go?",
    ),
    "balance": ("Balance the active parts", ""),
    "regularize": (
        "Make the small products constant",
        "Change the choice. Can an orange column ever reach the bottom row?",
    ),
    "to-cover": (
        "From vectors to Max k-Cover",
        "Change the choice, and see which term moves. Then take two from one part.",
    ),
    "to-domination": (
        "Sets and elements become vertices",
        "Take two from one part, and look for the penalty vertices that stay empty.",
    ),
    "to-guarded-graph": (
        "Guards force one vector a part",
        "Take two from one part, and look at the guards of the part left out.",
    ),
    "shuffle": ("Hide the parts", ""),
}


def step_words(name: str) -> tuple[str, str]:
    """Return the title and the task of one of Hardcover's steps."""
    stem, _, variant = name.rpartition("-")
    if stem == "regularize" and variant.isdigit():
        return f"Make the {variant}-wise products constant", STEPS[stem][1]
    return STEPS.get(name.removesuffix("-paper"), (name, ""))


def question(shape: Shape) -> tuple[str, str]:
    """Return what the problem asks, in words and as a formula."""
    k, h, problem = shape.k, shape.h, shape.problem
    if problem.endswith("clique"):
        where = "one vertex from each part" if shape.parts else f"{k} vertices"
        tuples = "pairs" if h == 2 else f"{h}-sets"
        repeats = " A vertex may be chosen twice, but no edge joins it to itself."
        return (
            f"Choose {where}, so that every {h} of them form an edge. We count the edges that "
            "a choice is missing: a clique misses none." + repeats * (not shape.parts),
            f"missing = C({k},{h}) − {tuples} of choices that are edges",
        )
    if "vectors" in shape.sizes:
        goal = {"kh-minip": "as small as possible", "kh-maxip": "as large as possible"}
        words = (
            f"Choose one vector from each of the {k} parts. Their inner product counts the "
            f"coordinates where all are 1, and should be {goal.get(problem, '0')}."
        )
        words += f" Each coordinate looks at only {h} parts, its active ones." * (0 < h < k)
        return words, "IP = Σ_y a[y]·b[y]" + "·c[y]" * (k > 2) + "⋯" * (k > 3)
    if problem == "max-cover":
        return f"Choose {counted(k, 'set')} whose union is largest.", "coverage = |S_1 ∪ … ∪ S_k|"
    if problem == "partial-ds":
        return (
            f"Choose {counted(k, 'vertex', 'vertices')} to dominate the most. A vertex dominates "
            "itself and its neighbours, so this is Max k-Cover on closed neighbourhoods.",
            "dominated = |N[v_1] ∪ … ∪ N[v_k]|",
        )
    return "The problem that the chain starts from.", ""


def step_notes(step: Reduced) -> list[str]:
    """Return this run's constants, and why they suffice."""
    details, source = step.details, step.source
    if details.get("pack", 1) > 1:
        return [f"A vector stands for {details['pack']} vertices, of consecutive parts."]
    if details.get("balanced"):
        added = details["added"]
        return [
            f"It adds {counted(added, 'coordinate')}."
            if added
            else "This instance is balanced already."
        ]
    if "keeps_from" in details:
        return [
            "Why: the size of a union depends on the sizes and overlaps of its sets. Once those "
            "of fewer than h sets are the same for every choice, only the inner product is left "
            "to decide. Every added coordinate is 0 on some active part, so it never counts."
        ]
    if "guards" in details:
        return [f"Each part has {details['guards']} guards: more than all coordinates together."]
    if "penalty" in details and isinstance(source, KHVectors):
        return _penalty_notes(source, details["groups"], details["penalty"])
    return []


def _penalty_notes(source: KHVectors, groups: int, penalty: int) -> list[str]:
    if groups == 1:
        layout = "A coordinate is an element, held by the vectors that are active and 1 there. "
        layout += "All sets of a part share a block"
    else:
        layout = (
            f"Each part is cut into {groups} groups, so that an element lies in few sets. A "
            f"coordinate has {groups**source.h:,} elements, one for each choice of a group in "
            "its active parts. Every two groups of a part share a block"
        )
    return [
        f"{layout} of {counted(penalty, 'penalty element')}. A second set from one part finds a "
        "block covered already, and loses more than it can save in overlaps.",
        f"No element lies in sets of more than h = {source.h} parts. So for one set a part, "
        f"inclusion–exclusion ends with the overlaps of {source.h}, and these sum to the inner "
        "product.",
    ]


def size_table(shapes: Sequence[Shape], title: str = "Sizes") -> Table:
    """Return the sizes of one instance, or those before and after a step."""
    columns = [dict(shape.rows()) for shape in shapes]
    names = dict.fromkeys(name for column in columns for name in column)
    rows = [
        (name.replace("_", " ").replace("non e", "non-e"), *(c.get(name) for c in columns))
        for name in names
    ]
    return Table(title, ("", "before", "after") if len(shapes) == 2 else ("", ""), rows)
