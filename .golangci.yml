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
      # A package imports its own subpackages and the rows above its own, as in docs/architecture.md.
      # A subpackage falls under its parent's rule. A lax list allows whatever it does not deny; the longer prefix wins.
      rules:
        graph:
          list-mode: lax
          files: ["${base-path}/internal/graph/**", "!$test"]
          allow: [fairenum/internal/graph]
          deny: &layout [{ pkg: fairenum/, desc: a package imports only from the rows above its own }]
        tunable:
          list-mode: lax
          files: ["${base-path}/internal/tunable/**", "!$test"]
          allow: [fairenum/internal/tunable]
          deny: *layout
        model:
          list-mode: lax
          files: ["${base-path}/internal/model/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model]
          deny: *layout
        enum:
          list-mode: lax
          files: ["${base-path}/internal/enum/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/enum]
          deny: *layout
        kernelchoice:
          list-mode: lax
          files: ["${base-path}/internal/kernelchoice/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/kernelchoice]
          deny: *layout
        format:
          list-mode: lax
          files: ["${base-path}/internal/format/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format]
          deny: *layout
        question:
          list-mode: lax
          files: ["${base-path}/internal/question/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/question]
          deny: *layout
        annealer:
          list-mode: lax
          files: ["${base-path}/internal/annealer/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer]
          deny: *layout
        exact:
          list-mode: lax
          files: ["${base-path}/internal/exact/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/exact]
          deny: *layout
        closure:
          list-mode: lax
          files: ["${base-path}/internal/closure/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/closure]
          deny: *layout
        reduce:
          list-mode: lax
          files: ["${base-path}/internal/reduce/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/reduce]
          deny: *layout
        engine:
          list-mode: lax
          files: ["${base-path}/internal/engine/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/closure, fairenum/internal/reduce, fairenum/internal/engine]
          deny: *layout
        store:
          list-mode: lax
          files: ["${base-path}/internal/store/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/closure, fairenum/internal/reduce, fairenum/internal/engine, fairenum/internal/store, fairenum/migrations]
          deny: *layout
        embedded:
          list-mode: lax
          files: ["${base-path}/internal/embedded/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/closure, fairenum/internal/reduce, fairenum/internal/engine, fairenum/internal/embedded]
          deny: *layout
        tasks:
          list-mode: lax
          files: ["${base-path}/internal/tasks/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/closure, fairenum/internal/reduce, fairenum/internal/engine, fairenum/internal/store, fairenum/internal/embedded,
            fairenum/internal/tasks]
          deny: *layout
        audit:
          list-mode: lax
          files: ["${base-path}/internal/audit/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/closure, fairenum/internal/reduce, fairenum/internal/engine, fairenum/internal/store, fairenum/internal/embedded,
            fairenum/internal/audit]
          deny: *layout
        cmd:
          list-mode: lax
          files: ["${base-path}/cmd/**", "!$test"]
          allow: [fairenum/internal/graph, fairenum/internal/tunable, fairenum/internal/model, fairenum/internal/enum,
            fairenum/internal/kernelchoice, fairenum/internal/format, fairenum/internal/question, fairenum/internal/annealer,
            fairenum/internal/exact, fairenum/internal/closure, fairenum/internal/reduce, fairenum/internal/engine, fairenum/internal/store, fairenum/internal/embedded,
            fairenum/internal/tasks, fairenum/internal/audit, fairenum/cmd]
          deny: *layout
        unplaced:
          list-mode: strict
          files:
            - "${base-path}/**"
            - "!${base-path}/internal/{graph,tunable,model,enum,kernelchoice,question,format,annealer,exact,closure,reduce,engine,store,embedded,tasks,audit,testserver}/**"
            - "!${base-path}/{cmd,e2e,examples,scripts}/**"
          allow: [embed] # all that migrations needs
          deny: [{ pkg: fairenum/, desc: give a new package a row and a rule in .golangci.yml }]
        formats-apart:
          list-mode: lax
          files: ["${base-path}/internal/format/{scan,statefile}/**", "!$test"]
          deny:
            - { pkg: fairenum/internal/format/modelfile, desc: model files and state files share only scan }
            - &statefile { pkg: fairenum/internal/format/statefile, desc: model files and state files share only scan }
        formats-apart-in-modelfile:
          list-mode: lax
          files: ["${base-path}/internal/format/modelfile/**", "!$test"]
          deny: [*statefile]
        core:
          list-mode: lax
          files: ["${base-path}/internal/{graph,tunable,model,enum,kernelchoice,question,format,annealer,exact,closure,reduce,engine}/**"]
          deny:
            - { pkg: github.com/jackc/, desc: the core knows nothing of Postgres }
            - { pkg: database/sql, desc: the core knows nothing of Postgres }
            - { pkg: github.com/redis/, desc: the core knows nothing of Redis }
            - { pkg: github.com/hibiken/, desc: the core knows nothing of the queue }
            - { pkg: github.com/spf13/, desc: the core knows nothing of flags }
            - { pkg: golang.org/x/term, desc: the core knows nothing of the terminal }
        queue:
          list-mode: lax
          files: ["${base-path}/internal/{store,audit}/**", "!$test"]
          deny:
            - { pkg: github.com/redis/, desc: Redis belongs in tasks }
            - { pkg: github.com/hibiken/, desc: the queue belongs in tasks }
        sql:
          list-mode: lax
          files: ["${base-path}/cmd/**", "${base-path}/internal/{tasks,audit}/**", "!$test"]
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
            - { pkg: fairenum/internal/exact/method/methodtest, desc: for tests only }
            - { pkg: go.uber.org/goleak, desc: for tests only }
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
