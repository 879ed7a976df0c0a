version: "2"
linters:
  default: standard
  enable:
    - depguard
    - lll
  settings:
    lll:
      line-length: 140
    depguard:
      # The layers of docs/architecture.md, from the top. A package imports only from its own layer and those below.
      rules:
        show:
          list-mode: lax
          files:
            - "${base-path}/report/**"
            - "${base-path}/internal/render/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
        studies:
          list-mode: lax
          files:
            - "${base-path}/estimate/calibrate/**"
            - "${base-path}/estimate/identify/**"
            - "${base-path}/internal/study/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
            - { pkg: dsgo/report, desc: it is in a higher layer }
            - { pkg: dsgo/internal/render, desc: it is in a higher layer }
        estimate:
          list-mode: lax
          files:
            - "${base-path}/estimate/*.go"
            - "${base-path}/internal/infer/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
            - { pkg: dsgo/report, desc: it is in a higher layer }
            - { pkg: dsgo/internal/render, desc: it is in a higher layer }
            - { pkg: dsgo/estimate/calibrate, desc: it is in a higher layer }
            - { pkg: dsgo/estimate/identify, desc: it is in a higher layer }
            - { pkg: dsgo/internal/study, desc: it is in a higher layer }
        runs:
          list-mode: lax
          files:
            - "${base-path}/internal/run/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
            - { pkg: dsgo/report, desc: it is in a higher layer }
            - { pkg: dsgo/internal/render, desc: it is in a higher layer }
            - { pkg: dsgo/internal/study, desc: it is in a higher layer }
            - { pkg: dsgo/estimate, desc: it is in a higher layer }
            - { pkg: dsgo/internal/infer, desc: it is in a higher layer }
        read:
          list-mode: lax
          files:
            - "${base-path}/model/modfile/**"
            - "${base-path}/data/**"
            - "${base-path}/internal/series/**"
            - "${base-path}/internal/modlang/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
            - { pkg: dsgo/report, desc: it is in a higher layer }
            - { pkg: dsgo/internal/render, desc: it is in a higher layer }
            - { pkg: dsgo/internal/study, desc: it is in a higher layer }
            - { pkg: dsgo/estimate, desc: it is in a higher layer }
            - { pkg: dsgo/internal/infer, desc: it is in a higher layer }
            - { pkg: dsgo/internal/run/, desc: it is in a higher layer }
        solve:
          list-mode: lax
          files:
            - "${base-path}/solve/**"
            - "${base-path}/internal/solver/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
            - { pkg: dsgo/report, desc: it is in a higher layer }
            - { pkg: dsgo/internal/render, desc: it is in a higher layer }
            - { pkg: dsgo/internal/study, desc: it is in a higher layer }
            - { pkg: dsgo/estimate, desc: it is in a higher layer }
            - { pkg: dsgo/internal/infer, desc: it is in a higher layer }
            - { pkg: dsgo/internal/run/, desc: it is in a higher layer }
            - { pkg: dsgo/model/modfile, desc: it is in a higher layer }
            - { pkg: dsgo/data, desc: it is in a higher layer }
            - { pkg: dsgo/internal/series, desc: it is in a higher layer }
            - { pkg: dsgo/internal/modlang, desc: it is in a higher layer }
        core:
          list-mode: lax
          files:
            - "${base-path}/model/*.go"
            - "${base-path}/kalman/**"
            - "${base-path}/mcmc/**"
            - "${base-path}/priors/**"
            - "${base-path}/internal/spec/**"
            - "${base-path}/internal/sampler/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
            - { pkg: dsgo/report, desc: it is in a higher layer }
            - { pkg: dsgo/internal/render, desc: it is in a higher layer }
            - { pkg: dsgo/internal/study, desc: it is in a higher layer }
            - { pkg: dsgo/estimate, desc: it is in a higher layer }
            - { pkg: dsgo/internal/infer, desc: it is in a higher layer }
            - { pkg: dsgo/internal/run/, desc: it is in a higher layer }
            - { pkg: dsgo/model/modfile, desc: it is in a higher layer }
            - { pkg: dsgo/data, desc: it is in a higher layer }
            - { pkg: dsgo/internal/series, desc: it is in a higher layer }
            - { pkg: dsgo/internal/modlang, desc: it is in a higher layer }
            - { pkg: dsgo/solve, desc: it is in a higher layer }
            - { pkg: dsgo/internal/solver, desc: it is in a higher layer }
        numerics-and-files:
          list-mode: lax
          files:
            - "${base-path}/internal/num/**"
            - "${base-path}/internal/files/**"
            - "!$test"
          deny:
            - { pkg: dsgo/cmd, desc: it is in a higher layer }
            - { pkg: dsgo/report, desc: it is in a higher layer }
            - { pkg: dsgo/internal/render, desc: it is in a higher layer }
            - { pkg: dsgo/internal/study, desc: it is in a higher layer }
            - { pkg: dsgo/estimate, desc: it is in a higher layer }
            - { pkg: dsgo/internal/infer, desc: it is in a higher layer }
            - { pkg: dsgo/internal/run/, desc: it is in a higher layer }
            - { pkg: dsgo/data, desc: it is in a higher layer }
            - { pkg: dsgo/internal/series, desc: it is in a higher layer }
            - { pkg: dsgo/internal/modlang, desc: it is in a higher layer }
            - { pkg: dsgo/solve, desc: it is in a higher layer }
            - { pkg: dsgo/internal/solver, desc: it is in a higher layer }
            - { pkg: dsgo/model, desc: it is in a higher layer }
            - { pkg: dsgo/kalman, desc: it is in a higher layer }
            - { pkg: dsgo/mcmc, desc: it is in a higher layer }
            - { pkg: dsgo/priors, desc: it is in a higher layer }
            - { pkg: dsgo/internal/spec, desc: it is in a higher layer }
            - { pkg: dsgo/internal/sampler, desc: it is in a higher layer }
  exclusions:
    presets:
      - std-error-handling
formatters:
  enable:
    - gofmt
