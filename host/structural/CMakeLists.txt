hyperball_part(structural components.cpp cores.cpp degrees.cpp info.cpp job.cpp nearest.cpp triangles.cpp trusses.cpp)
