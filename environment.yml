# conda env create && conda activate iqabook && dvc repro
name: iqabook
channels:
  - conda-forge
dependencies:
  - python=3.11
  - pip
  - pip:
      - --constraint requirements.lock
      - --editable .[workbook,dev]
