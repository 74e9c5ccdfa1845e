FROM python:3.12-slim

COPY . /src
RUN pip install --no-cache-dir /src && rm -rf /src && useradd --create-home --uid 1000 pals

USER pals
WORKDIR /home/pals
EXPOSE 8501
HEALTHCHECK --start-period=20s CMD ["python", "-c", "import urllib.request; urllib.request.urlopen('http://127.0.0.1:8501/_stcore/health', timeout=5)"]
CMD ["pals", "app", "--host", "0.0.0.0", "--port", "8501", "--no-browser"]
