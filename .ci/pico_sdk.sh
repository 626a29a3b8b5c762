# shellcheck shell=bash
# Sourced by .ci/run, which sets `as_root`.

# Debian 13 packages the Pico SDK. Its sources suit any release, but the package's dependencies do not, so it is unpacked.
unpack_pico_sdk() (
    mirror=$(apt-get indextargets --format '$(REPO_URI)' 'Label: Debian' | sed -n 1p)
    if [ -z "$mirror" ]; then
        echo "The Pico SDK is missing, and apt knows no Debian mirror. Set PICO_SDK_PATH to version 2.1 or later." >&2
        exit 1
    fi
    cd "$(mktemp -d)" && trap 'rm -rf "$PWD"' EXIT
    mkdir -p lists/partial
    echo "deb [signed-by=/usr/share/keyrings/debian-archive-keyring.gpg] $mirror trixie main" >sources.list
    from_debian_13=(apt-get -qq -o "Dir::Etc::SourceList=$PWD/sources.list" -o Dir::Etc::SourceParts=-
        -o "Dir::State::Lists=$PWD/lists" -o "Dir::Cache=$PWD" -o APT::Sandbox::User=root)
    "${from_debian_13[@]}" update
    "${from_debian_13[@]}" download pico-sdk-source tinyusb-source
    for package in *.deb; do dpkg-deb --extract "$package" files; done
    "${as_root[@]}" cp -R files/usr/src/. /usr/src
)
