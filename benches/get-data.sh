#!/usr/bin/env bash
# Installs the peer programs and lays out Swiss-Prot in $BENCH_DATA (about 1.5 GB, three minutes).
# Needs Debian 12, root and numpy.
set -euo pipefail
here=$(cd "$(dirname "$0")" && pwd)
data=${BENCH_DATA:-$HOME/.cache/psifer-bench}
export BLAST_USAGE_REPORT=false DEBIAN_FRONTEND=noninteractive

if ! { command -v psiblast && command -v jackhmmer && command -v mmseqs && command -v reprof && [ -x /usr/bin/time ]; } >/dev/null; then
    apt-get update -qq
    apt-get install -y -qq --no-install-recommends ncbi-blast+ hmmer mmseqs2 reprof time
fi
mkdir -p "$data" && cd "$data"
[ -e ready ] && [ -e tenfold.fa ] && { echo "$data"; exit; }

[ -d deb ] || { apt-get update -qq; apt-get download metastudent-data; dpkg-deb -x metastudent-data_*.deb deb; rm metastudent-data_*.deb; }
blastdbcmd -db deb/usr/share/metastudent-data/dataset_201401/BPO/goasp.fasta -entry all | sed '/^>/s/|.*//' >sprot.fa
zcat "$here/data/sprot50.ids.gz" | awk 'NR==FNR {keep[">"$1]; next} /^>/ {on=($1 in keep)} on' - sprot.fa >sprot50.fa
for name in sprot sprot50; do
    makeblastdb -in "$name.fa" -dbtype prot -out "blast/$name" >/dev/null
done
python3 "$here/enlarge.py"
touch ready
echo "$data"
