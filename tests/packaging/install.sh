#!/usr/bin/env bash
# Installs each package from a wheel, an sdist and a git URL into an empty environment outside the
# checkout, and has it do its main job. It uses the committed files only, and needs a package index.
set -euo pipefail
root=$(cd "$(dirname "$0")/../.." && pwd)
work=$(mktemp -d)
trap 'rm -rf "$work"' EXIT
cd "$work"
git clone --quiet "$root" clone
python3 -m venv tools
tools/bin/pip install --quiet --disable-pip-version-check build
tools/bin/python -m build --outdir checker clone/checker > /dev/null
tools/bin/python -m build --outdir full clone > /dev/null
cp clone/certs/f2-2x3x3-15.mmcert .

install() {
    echo "== $1"
    rm -rf env
    python3 -m venv env
    env/bin/pip install --quiet --disable-pip-version-check --no-compile "$1"
    env/bin/mmcheck f2-2x3x3-15.mmcert --expect 'F2 2x3x3 = 15'
}

for source in checker/*.whl checker/*.tar.gz "git+file://$work/clone#subdirectory=checker"; do
    install "$source"
    if env/bin/python -c 'import mmprove' 2> /dev/null; then
        echo "the checker's package holds the producer" >&2
        exit 1
    fi
done

for source in full/*.whl full/*.tar.gz "git+file://$work/clone"; do
    install "$source"
    rm -rf out
    env/bin/mmprove prove 2x2x2 --field 2 --target 7 --jobs 1 --quiet
    env/bin/mmprove report out --out out/report.html
done
echo "All six installs work."
