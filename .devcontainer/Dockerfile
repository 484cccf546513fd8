FROM node:24-bookworm
RUN apt-get update \
  && apt-get install -y --no-install-recommends bubblewrap python3-pip python3-venv \
  && rm -rf /var/lib/apt/lists/*
