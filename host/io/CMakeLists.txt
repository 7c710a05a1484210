hyperball_part(io
  attributes.cpp bit_stream.cpp blocks.cpp bv_format.cpp bv_lists.cpp byte_source.cpp column_names.cpp compressor.cpp
  declared_nodes.cpp dimacs.cpp draft.cpp edge_list.cpp encodings.cpp formats.cpp gml.cpp graph_writers.cpp
  graphml.cpp layout.cpp load.cpp lookalikes.cpp matrix_market.cpp metis.cpp node_files.cpp output.cpp pajek.cpp
  paths.cpp pipeline.cpp preamble.cpp records.cpp sample.cpp save.cpp sink.cpp stored_reader.cpp stored_writer.cpp
  table_writers.cpp text_input.cpp webgraph.cpp)
