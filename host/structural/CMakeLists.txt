hyperball_part(structural components.cpp info.cpp)
