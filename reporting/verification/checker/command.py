"""The command line."""

import shutil
import sys
import tempfile
from pathlib import Path

from reporting.verification.checker.bundles import check_bundle


def main() -> None:
    """BUNDLE is the zip or a folder that it was unpacked into; by default, the folder of this script."""
    with tempfile.TemporaryDirectory() as scratch:
        target = Path(sys.argv[1]) if len(sys.argv) > 1 else Path(__file__).resolve().parent
        if target.is_dir():
            target = Path(shutil.make_archive(f"{scratch}/bundle", "zip", target))
        found_faults, checked = check_bundle(target, sys.argv[2:])
    if found_faults:
        sys.exit("\n".join(["VERIFICA FALLITA", *(sentence % values for sentence, values in found_faults)]))
    print(
        "Verifica riuscita: esercente {operator}, anno {year}, R {R}, VR {VR}, VS {VS}.".format(**checked).replace(
            ", VS None", ""
        )
    )
    print("Non controllate qui: le firme di marche temporali e comunicazioni. Vedi LEGGIMI.txt.")


if __name__ == "__main__":
    main()
