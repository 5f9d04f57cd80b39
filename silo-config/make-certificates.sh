#!/bin/sh
# Makes a cluster's own certificate authority, once, and a certificate for each name. Silos and clients use the same kind.
# Usage: make-certificates.sh [FOLDER [NAME...]]      Keep authority.key off the silos: it admits new members.
set -eu
folder=${1:-"$(dirname "$0")/certificates"}
[ $# -gt 0 ] && shift
[ $# -gt 0 ] || set -- member
umask 077
mkdir -p "$folder"
cd "$folder"

new_certificate() {
    name=$1
    shift
    openssl req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout "$name.key" -out "$name.crt" -subj "/CN=cica $name" "$@" 2>"$name.log" ||
        { cat "$name.log" >&2; exit 1; }
    rm "$name.log"
    echo "Made $folder/$name.crt and its key."
}

[ -f authority.key ] || new_certificate authority -days 3650
for member in "$@"; do
    new_certificate "$member" -days 825 -CA authority.crt -CAkey authority.key \
        -addext basicConstraints=critical,CA:FALSE -addext extendedKeyUsage=serverAuth,clientAuth
done
