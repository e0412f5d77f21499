"""The command line."""

import shutil
import sys
import tempfile
from pathlib import Path

from reporting.verification.checker.basics import Fault
from reporting.verification.checker.bundles import audit_bundle, is_no_bundle
from reporting.verification.checker.supplied import Supplied


def printed(found: list[Fault]) -> list[str]:
    return [sentence % values for sentence, values in found]


def main() -> None:
    """BUNDLE is the zip or a folder that it was unpacked into; by default, the folder of this script."""
    arguments = [given.removeprefix("--receipt=") for given in sys.argv[1:] if given != "--receipt"]
    target, supplied = Path(__file__).resolve().parent, Supplied()
    if arguments and not is_no_bundle(arguments[0]):
        target = Path(arguments.pop(0))
    for given in arguments:
        supplied.add_argument(given)
    if supplied.mistakes:
        sys.exit("\n".join(printed(supplied.mistakes)))
    if not (target.is_file() or (target / "manifest.json").exists()):
        sys.exit(f"In {target} non c’è un fascicolo. Uso: python3 verify.py FASCICOLO.zip [RICEVUTA ...]")
    with tempfile.TemporaryDirectory() as scratch:
        if target.is_dir():
            target = Path(shutil.make_archive(f"{scratch}/bundle", "zip", target))
        found = audit_bundle(target, supplied)
    if found.faults:
        sys.exit("\n".join(["VERIFICA FALLITA", *printed(found.faults)]))
    figures = "esercente {operator}, anno {year}, R {R}, VR {VR}, VS {VS}.".format(**found.report)
    print("Verifica riuscita" + ", CON RISERVE" * bool(found.reserves) + ":", figures.replace(", VS None", ""))
    print(*(f"Riserva: {line}" for line in printed(found.reserves)), *printed(found.confirmed), sep="\n")
    print("Non controllate qui: le firme di marche temporali e comunicazioni. Vedi LEGGIMI.txt.")


if __name__ == "__main__":
    main()
