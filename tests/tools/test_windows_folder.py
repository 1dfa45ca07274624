import re

from tests.support import ROOT
from tools.build_windows import UNUSED


def test_the_application_uses_no_part_of_scipy_that_the_windows_folder_leaves_out():
    source = "".join(path.read_text("utf-8") for path in (ROOT / "torusgui").rglob("*.py"))
    used = set(re.findall(r"(?:scipy\.|from scipy import )(\w+)", source))
    assert "special" in used and not used & set(UNUSED["scipy"].split())
