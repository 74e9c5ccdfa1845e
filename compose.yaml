# The dashboard at http://localhost:8501, beside Reactome's graph. See docs/services.md.
services:
  dashboard:
    build: .
    ports:
      - "127.0.0.1:8501:8501"
    environment:
      NEO4J_SERVER: bolt://reactome:7687
      NEO4J_DATABASE: graph.db
      PALS_LOCK_LIBRARIES: ${PALS_LOCK_LIBRARIES:-0}
    volumes:
      - home:/home/pals # keeps the downloaded libraries
    depends_on:
      - reactome

  # This image runs Neo4j Enterprise Edition, which is under Neo4j's commercial licence.
  # It asks for no password, so it publishes no port: only the dashboard reaches it.
  reactome:
    image: public.ecr.aws/reactome/graphdb:${REACTOME_RELEASE:-Release96}
    environment:
      NEO4J_dbms_memory_heap_maxSize: 8g

volumes:
  home:
