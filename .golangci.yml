version: "2"

run:
  allow-parallel-runners: true

linters:
  default: standard # errcheck, govet, ineffassign, staticcheck, unused
  enable:
    - bidichk
    - bodyclose
    - copyloopvar
    - depguard
    - durationcheck
    - errname
    - errorlint
    - gocheckcompilerdirectives
    - gocritic
    - intrange
    - makezero
    - mirror
    - modernize
    - nilnesserr
    - nolintlint
    - nosprintfhostport
    - reassign
    - revive
    - testifylint
    - unconvert
    - unparam
    - usestdlibvars
    - usetesting
    - wastedassign

  settings:
    depguard:
      # A lax list allows whatever it does not deny; the longer prefix wins.
      rules:
        foundations:
          list-mode: lax
          files: ["**/internal/model/*.go", "**/internal/enum/*.go", "!$test"]
          deny:
            - { pkg: fairenum/, desc: model and enum import no other package of ours }
        format:
          list-mode: lax
          files: ["**/internal/format/**", "!$test"]
          allow: [fairenum/internal/model, fairenum/internal/format]
          deny:
            - { pkg: fairenum/, desc: format imports only model }
        annealer:
          list-mode: lax
          files: ["**/internal/annealer/**", "!$test"]
          allow: [fairenum/internal/model, fairenum/internal/annealer]
          deny:
            - { pkg: fairenum/, desc: annealer imports only model }
        audit:
          list-mode: lax
          files: ["**/internal/audit/**", "!$test"]
          allow: [fairenum/internal/model, fairenum/internal/enum]
          deny:
            - { pkg: fairenum/, desc: audit imports only model and enum }
        engine:
          list-mode: lax
          files: ["**/internal/tasks/engine/**", "!$test"]
          allow: [fairenum/internal/model, fairenum/internal/enum, fairenum/internal/annealer$, fairenum/internal/audit]
          deny:
            - { pkg: fairenum/, desc: "the engine imports only model, enum, annealer and audit" }
        pure:
          list-mode: lax
          files:
            - "**/internal/model/**"
            - "**/internal/enum/**"
            - "**/internal/format/**"
            - "**/internal/annealer/**"
            - "**/internal/audit/**"
            - "**/internal/tasks/engine/**"
          deny:
            - { pkg: github.com/jackc/, desc: the core knows nothing of Postgres }
            - { pkg: github.com/redis/, desc: the core knows nothing of Redis }
            - { pkg: github.com/hibiken/, desc: the core knows nothing of the queue }
            - { pkg: github.com/spf13/, desc: the core knows nothing of flags }
            - { pkg: golang.org/x/term, desc: the core knows nothing of the terminal }
        store:
          list-mode: lax
          files: ["**/internal/store/**", "!$test"]
          allow: [fairenum/internal/tasks/engine]
          deny:
            - { pkg: fairenum/internal/tasks, desc: "tasks imports store, not the other way" }
            - { pkg: fairenum/internal/render, desc: "render imports store, not the other way" }
            - { pkg: fairenum/internal/embedded, desc: the store does not know which server it talks to }
            - { pkg: github.com/redis/, desc: Redis belongs in tasks }
            - { pkg: github.com/hibiken/, desc: the queue belongs in tasks }
        sql:
          list-mode: lax
          files: ["**/cmd/**", "**/internal/tasks/**", "**/internal/render/**", "!$test"]
          deny:
            - { pkg: github.com/jackc/, desc: all SQL belongs in store }
            - { pkg: database/sql, desc: all SQL belongs in store }
        production:
          list-mode: lax
          files: ["!$test", "!**/internal/test*/**", "!**/*test/*.go"]
          deny:
            - { pkg: testing, desc: for tests only }
            - { pkg: github.com/stretchr/testify, desc: for tests only }
            - { pkg: fairenum/internal/test, desc: for tests only }
            - { pkg: fairenum/internal/model/modeltest, desc: for tests only }
            - { pkg: fairenum/e2e, desc: for tests only }
    modernize:
      disable:
        - slicescontains # a closure per element costs too much in the hot loops
    nolintlint:
      require-explanation: true
      require-specific: true
    testifylint:
      disable:
        - float-compare # many results here must be equal to the bit

  exclusions:
    presets:
      - std-error-handling # Close, Remove and printing
    rules:
      # With avo's instructions unqualified, the generator reads like assembly.
      - { path: _gen/, text: dot.imports }

formatters:
  enable: [gofmt, goimports]
  settings:
    goimports:
      local-prefixes: [fairenum]

issues:
  max-issues-per-linter: 0
  max-same-issues: 0
