file(GLOB sources CONFIGURE_DEPENDS *.cpp)
hyperball_part(betweenness ${sources})
