# The .deb package. `make dist` runs nfpm on this from the top of the checkout.
name: tickscope
arch: ${ARCH}
version: ${VERSION}
version_schema: none
section: hamradio
priority: optional
maintainer: The tickscope project
description: |-
  terminal instrument for time, by WWV, WWVH and NTP
  It listens to the time stations through a software radio, polls NTP servers,
  and shows both on one live screen. It can pass the radio's time to chrony.
depends: [libc6]
recommends: [librtlsdr2 | librtlsdr0]
suggests: [chrony]
umask: 0o022
contents:
  - { src: "${BUILT}/tickscope", dst: /usr/bin/tickscope, expand: true }
  - { src: "${BUILT}/tickscope.1.gz", dst: /usr/share/man/man1/tickscope.1.gz, expand: true }
  - { src: bin/share/bash-completion/completions/tickscope, dst: /usr/share/bash-completion/completions/ }
  - { src: bin/share/zsh/site-functions/_tickscope, dst: /usr/share/zsh/vendor-completions/ }
  - { src: bin/share/fish/vendor_completions.d/tickscope.fish, dst: /usr/share/fish/vendor_completions.d/ }
  - { src: bin/share/doc/tickscope/config.toml, dst: /usr/share/doc/tickscope/ }
  - { src: README.md, dst: /usr/share/doc/tickscope/ }
  - { src: docs/*, dst: /usr/share/doc/tickscope/docs/ }
  - { src: cmd/tickscope/packaging/tickscope.service, dst: /usr/lib/systemd/system/ }
  - { src: cmd/tickscope/packaging/refclock.toml, dst: /etc/tickscope/, type: config|noreplace }
