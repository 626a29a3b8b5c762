name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  check:
    runs-on: ubuntu-24.04
    timeout-minutes: 30
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0 # the install check clones the checkout again
      - uses: actions/checkout@v4 # Ubuntu has no package of the Pico SDK
        with:
          repository: raspberrypi/pico-sdk
          ref: 2.1.1
          path: build/pico-sdk
          submodules: true
      - run: .ci/run
        env:
          PICO_SDK_PATH: ${{ github.workspace }}/build/pico-sdk
