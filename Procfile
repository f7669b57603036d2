release: python -m sicli db upgrade
web: gunicorn --config python:sicli.serving.gunicorn_settings wsgi:app
worker: python -m sicli worker
