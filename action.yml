name: mmcheck
description: Verify certificates of bounds on the rank of tensors, such as matrix multiplication
branding:
  icon: check-circle
  color: green

inputs:
  paths:
    description: Certificates or folders, one on each line
    default: certs
  expect:
    description: Claims that must follow, one on each line, such as F2 3x3x3 >= 21
    default: ""
  junit:
    description: The JUnit XML file to write; leave it empty for none
    default: mmcheck.xml
  jobs:
    description: How many processes to use; by default one for each core, up to 8
    default: ""
  time-limit:
    description: Seconds after which whatever is unfinished is declined; by default no limit
    default: ""
  python-version:
    description: The Python that runs the checker, 3.11 or later
    default: "3.12"

runs:
  using: composite
  steps:
    # If a later step fails before mmcheck starts, an earlier report must not pass for this run's.
    - name: Remove an earlier report
      shell: bash
      env:
        MMCHECK_JUNIT: ${{ inputs.junit }}
      run: |
        shopt -s nocasematch
        case "/$MMCHECK_JUNIT" in
          *.mmcert | */manifest.txt) ;;
          *) if [[ -f "$MMCHECK_JUNIT" ]]; then rm -- "$MMCHECK_JUNIT"; fi ;;
        esac

    # The caller's later steps keep their own Python. So setup-python exports nothing, and each step
    # below tells the loader where this Python's shared library is.
    - id: python
      uses: actions/setup-python@v7
      with:
        python-version: ${{ inputs.python-version }}
        update-environment: false

    # The checker comes from this action's own checkout. pip starts Pythons of its own, so -I is
    # not enough to keep the repository under test off their path: they run in another folder.
    - name: Install the checker
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
      run: |
        cd "$RUNNER_TEMP"
        unset PYTHONPATH PYTHONHOME
        export LD_LIBRARY_PATH="${PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        "$PYTHON" -I -m venv --clear "$RUNNER_TEMP/mmcheck"
        "$RUNNER_TEMP/mmcheck/bin/python" -I -m pip install --quiet "$GITHUB_ACTION_PATH/checker"

    # Inputs reach the shell as variables only, so none of them can become a command or an option.
    - name: Check the certificates
      shell: bash
      env:
        PYTHON: ${{ steps.python.outputs.python-path }}
        MMCHECK_PATHS: ${{ inputs.paths }}
        MMCHECK_EXPECT: ${{ inputs.expect }}
        MMCHECK_JUNIT: ${{ inputs.junit }}
        MMCHECK_JOBS: ${{ inputs.jobs }}
        MMCHECK_TIME_LIMIT: ${{ inputs.time-limit }}
      run: |
        unset PYTHONPATH PYTHONHOME
        export LD_LIBRARY_PATH="${PYTHON%/bin/*}/lib${LD_LIBRARY_PATH:+:$LD_LIBRARY_PATH}"
        arguments=()
        add_lines() {
          while read -r line; do
            if [[ -n "$line" ]]; then arguments+=("$1$line"); fi
          done <<< "${2//$'\r'/}"
        }
        add_lines --expect= "$MMCHECK_EXPECT"
        add_lines --jobs= "$MMCHECK_JOBS"
        add_lines --time-limit= "$MMCHECK_TIME_LIMIT"
        if [[ -n "$MMCHECK_JUNIT" ]]; then
          mkdir -p -- "$(dirname -- "$MMCHECK_JUNIT")"
          arguments+=("--junit=$MMCHECK_JUNIT")
        fi
        arguments+=(--)
        add_lines "" "$MMCHECK_PATHS"
        "$RUNNER_TEMP/mmcheck/bin/mmcheck" "${arguments[@]}"
