name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  test:
    runs-on: ubuntu-latest
    container: python:3.12-bookworm  # Debian packages Chromium, where Ubuntu has only a snap
    timeout-minutes: 45
    steps:
      - uses: actions/checkout@v4
        with:
          fetch-depth: 0
      - run: git config --global --add safe.directory "$GITHUB_WORKSPACE"
      - uses: actions/cache@v4
        with:
          path: ~/.cache/gpu-aco
          key: gpu-aco-${{ runner.os }}-${{ runner.arch }}-${{ github.run_id }}
          restore-keys: gpu-aco-${{ runner.os }}-${{ runner.arch }}-
      - run: bash .ci/run
