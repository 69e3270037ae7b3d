"""Makes the viewer one file. Takes the compiled decoder, and the name of the output."""

import re
import sys
from pathlib import Path

HERE = Path(__file__).resolve().parent


def assemble(decoder: Path) -> str:
    def contents(placeholder: re.Match[str]) -> str:
        text = (decoder if placeholder[1] == "decoder.js" else HERE / placeholder[1]).read_text()
        if re.search("</script|</style|<!--", text, re.IGNORECASE):
            raise ValueError(f"{placeholder[1]} would end its element")
        return text.rstrip()

    return re.sub(r"^@(\S+)@$", contents, (HERE / "viewer.html").read_text(), flags=re.MULTILINE)


if __name__ == "__main__":
    Path(sys.argv[2]).write_text(assemble(Path(sys.argv[1])))
