FROM python:3.13-slim AS build
COPY . /source
RUN python -m venv /opt/nasc && /opt/nasc/bin/pip install --no-cache-dir /source

FROM python:3.13-slim
COPY --from=build /opt/nasc /opt/nasc
RUN useradd --system --uid 10001 nasc && install -d -o nasc /data
ENV PATH=/opt/nasc/bin:$PATH NASC_DATA=/data
USER nasc
VOLUME /data
EXPOSE 8000
ENTRYPOINT ["nasc"]
CMD ["serve", "--host", "0.0.0.0"]
