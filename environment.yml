# From a checkout: conda env create -f environment.yml
name: ffss
channels:
  - conda-forge
  - nodefaults
dependencies:
  - python>=3.11,<3.15
  - charset-normalizer>=3.4
  - cycler>=0.12
  - defusedxml>=0.7
  - ipykernel>=6.29
  - ipython>=8.20
  - ipywidgets>=8.1
  - jinja2>=3.1
  - joblib>=1.5
  - jupyter_client>=8.6
  - jupyterlab>=4.2
  - latex2mathml>=3.77
  - lazy-loader>=0.4
  - matplotlib-base>=3.10  # without Qt
  - nbclient>=0.10
  - nbconvert-core>=7.16.5  # without pandoc
  - nbformat>=5.10
  - numba>=0.61
  - numpy>=2.0
  - openpyxl>=3.1.5
  - optuna>=4.0
  - pandas>=2.2
  - papermill>=2.6
  - psutil>=5.9
  - scipy>=1.14
  - statsmodels>=0.14.4
  - tqdm>=4.66
  - xlsxwriter>=3.2
  - pip
  - pip:
      - ortools>=9.12  # conda-forge's build of OR-Tools lags behind
      - -e .
