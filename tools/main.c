#include <stdio.h>

int main(void)
{
    puts("fadelink " FL_VERSION);
    return 0;
}
