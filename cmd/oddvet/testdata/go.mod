module example.com/cases

go 1.22

require github.com/chewxy/math32 v1.11.1

replace github.com/chewxy/math32 => ./math32
