#!/bin/sh
# Starts a program of the archive with the archive's own loader and libraries. Usage: start.sh PROGRAM [ARGUMENT...]
top=${0%/*}
program=$1
shift
exec "$top/lib/ld-linux-x86-64.so.2" --library-path "$top/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}" "$top/bin/$program" "$@"
