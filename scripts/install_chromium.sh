#!/bin/sh
# Make sure that the browser tests find a Chromium. The argument is the Python that has Playwright.
set -eu

for name in chromium chromium-browser google-chrome; do
  if command -v "$name" >/dev/null; then exit 0; fi
done

echo "Installing Chromium for the browser tests."
as_root=""
[ "$(id -u)" -eq 0 ] || as_root="sudo -n"
# Ubuntu's package is a snap, which Playwright cannot drive.
if grep -qsx "ID=debian" /etc/os-release && $as_root apt-get update -qq; then
  $as_root env DEBIAN_FRONTEND=noninteractive \
    apt-get install -qq -y --no-install-recommends chromium fonts-liberation >/dev/null
else
  "$1" -m playwright install chromium
fi
