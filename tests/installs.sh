#!/usr/bin/env bash
# Installs the last commit in each of the four ways, outside the checkout, and runs `flaneur demo`
# in an empty folder. The builds are debug builds and share a cache, or they would take an hour.
set -euo pipefail
root="$(cd "$(dirname "$0")/.." && pwd)"
work="$(mktemp -d)"
trap 'rm -rf "$work"' EXIT
export CARGO_TARGET_DIR="${CARGO_TARGET_DIR:-$root/target}"
cd "$work"
git clone --quiet "$root" source

demo() {
    mkdir "$1/empty"
    (cd "$1/empty" && ../bin/flaneur demo 2>log && test -s flaneur-demo/report.html) || { cat "$1/empty/log"; exit 1; }
    echo "$1: $(sha256sum <"$1/empty/flaneur-demo/summary.json")"
}

cargo install --quiet --debug --locked --git "file://$work/source" --root cargo-git flaneur
demo cargo-git

# The packages stand in for a registry's.
(cd source && cargo package --quiet --no-verify --workspace --exclude flaneur-python --target-dir ../packed)
mkdir crates
for package in packed/package/*.crate; do tar -xzf "$package" -C crates; done
patches=()
for folder in crates/flaneur-[a-z]*; do
    name="$(basename "${folder%-*}")"
    patches+=(--config "patch.crates-io.$name.path='$work/$folder'")
done
cargo install --quiet --debug --locked --path crates/flaneur-[0-9]* --root cargo-packages "${patches[@]}"
demo cargo-packages

export MATURIN_PEP517_ARGS="--profile dev"
for environment in pip-wheel pip-git; do python3 -m venv "$environment"; done
pip-wheel/bin/pip wheel --quiet --no-deps --wheel-dir wheels ./source
pip-git/bin/pip install --quiet "git+file://$work/source"
rm -rf source
pip-wheel/bin/pip install --quiet wheels/*.whl
for environment in pip-wheel pip-git; do
    "$environment/bin/python" -c "import flaneur"
    demo "$environment"
done
