name: CI

on:
  push:
    branches: [main]
  pull_request:

permissions:
  contents: read

jobs:
  build:
    runs-on: ubuntu-latest
    container:
      image: debian:12
      # Some tests kill processes, and these must be reaped.
      options: --init
    timeout-minutes: 90
    env:
      # Chromium's sandbox needs user namespaces, which a container may not create.
      PROTEAN_TEST_NO_BROWSER_SANDBOX: "1"
    steps:
      - name: Install what .ci/run cannot install as a user
        run: |
          apt-get update
          apt-get install --yes --no-install-recommends ca-certificates git procps \
            default-jdk-headless maven chromium chromium-driver postgresql-client spin gcc libc6-dev
          useradd --create-home build
      - uses: actions/checkout@v4
        with:
          # The chaos run upgrades from the first release, which it takes from the history.
          fetch-depth: 0
      - uses: actions/cache@v4
        with:
          path: /home/build/.m2/repository
          key: maven-${{ hashFiles('**/pom.xml') }}
          restore-keys: maven-
      - name: Build as a user, since PostgreSQL does not run as root
        run: |
          chown --recursive build: . /home/build
          runuser --user build -- .ci/run
