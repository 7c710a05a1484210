hyperball_part(report accuracy.cpp agreement.cpp distance_section.cpp html.cpp measure_section.cpp plot.cpp report.cpp)
