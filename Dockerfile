FROM python:3.11-slim-bookworm

COPY requirements-extras.txt /tmp/
RUN pip install --no-cache-dir --requirement /tmp/requirements-extras.txt
COPY . /tmp/source
RUN pip install --no-cache-dir --no-deps /tmp/source \
    && rm -r /tmp/source \
    && useradd --uid 10001 --no-create-home --home-dir /data --shell /usr/sbin/nologin mtlt \
    && install --directory --owner mtlt --group mtlt --mode 0700 /data

USER 10001
WORKDIR /data
ENV MTLT_DATA_DIR=/data PYTHONUNBUFFERED=1
VOLUME /data
EXPOSE 8000
CMD ["mtlt", "serve", "--host", "0.0.0.0", "--port", "8000"]
