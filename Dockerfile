FROM python:3.13-slim

RUN useradd --uid 10001 --create-home folio && install -d -o folio -m 700 /data
WORKDIR /app
COPY requirements.txt .
RUN pip install --no-cache-dir -r requirements.txt
COPY . .
RUN pip install --no-cache-dir --no-deps .

USER folio
WORKDIR /data
ENV FOLIO_DATA_DIR=/data
VOLUME /data
EXPOSE 8000
HEALTHCHECK --start-period=60s \
    CMD ["python", "-c", "import urllib.request as web; web.urlopen('http://127.0.0.1:8000/admin/health', timeout=5)"]
ENTRYPOINT ["folio-storage"]
CMD ["serve", "--host", "0.0.0.0"]
