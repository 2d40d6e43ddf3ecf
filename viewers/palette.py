"""The colours of every view: one meaning each, and told apart with any common colour blindness."""

INK = "#1f2933"
MUTED = "#5c6773"
RULE = "#d9dee4"
SURFACE = "#f4f6f8"
ACCENT = "#0072b2"
SELECTION = "#f0e442"
FONT = "system-ui, -apple-system, 'Segoe UI', Roboto, 'Helvetica Neue', Arial, sans-serif"

ALT = "#d55e00"
REF = "#0072b2"
UNDECIDED = "#a3abb5"
RIVAL = "#cc79a7"
EXCLUDED = "#dfe3e8"

TUMOR = "#332288"
NORMAL = "#009e73"
FORWARD = "#e69f00"
REVERSE = "#56b4e9"
WHAT_IF = "#aa3377"
INSERTION = "#6a3d9a"

SAMPLE_COLORS = {"tumor": TUMOR, "normal": NORMAL}
SUPPORT_COLORS = {"alt": ALT, "ref": REF, "rival": RIVAL, "undecided": UNDECIDED, "excluded": EXCLUDED}
STRAND_COLORS = {"forward": FORWARD, "reverse": REVERSE}
INDEL_COLORS = {"deletions": UNDECIDED, "insertions": INSERTION}
MAPQ_COLORS = ("#e8959d", "#f0d58c", "#bfe0d8", "#b4bfcc")
BASE_COLORS = {"A": "#117733", "C": "#2a5db0", "G": "#7d5200", "T": "#c1272d", "N": MUTED}
EVENT_COLORS = {
    "somatic_tumor": ALT,
    "germline_het": "#44aa99",
    "germline_hom": "#117733",
    "somatic_normal": "#ddcc77",
    "absent": UNDECIDED,
    "artifact": "#882255",
}


def css_variables(**colors: str) -> str:
    """The colours and the font that every style sheet uses, and these besides."""
    common = {"ink": INK, "muted": MUTED, "rule": RULE, "surface": SURFACE, "accent": ACCENT, "font": FONT}
    return ":host, :root {" + "".join(f"--{name}: {value};" for name, value in (common | colors).items()) + "}"
