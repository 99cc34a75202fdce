# From a checkout: conda env create -f environment.yml
name: ffss
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11
  - charset-normalizer>=3.4
  - defusedxml>=0.7
  - ipykernel>=6.29
  - ipywidgets>=8.1
  - joblib>=1.4
  - jupyterlab>=4.2
  - matplotlib>=3.10
  - nbconvert>=7.16
  - nbformat>=5.10
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1
  - pandas>=2.2
  - papermill>=2.6
  - scipy>=1.14
  - statsmodels>=0.14.4
  - tqdm>=4.66
  - pip
  - pip:
      - ortools>=9.12  # conda-forge's build of OR-Tools lags behind
      - -e .
