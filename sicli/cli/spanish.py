"""click's and the system's own words, in Spanish whatever the machine's locale. click ships none."""

import errno

import click.parser

MODULES = (click.core, click.decorators, click.exceptions, click.formatting, click.parser, click.types)

WORDS = {
    "Usage:": "Uso:",
    "Options": "Opciones",
    "Commands": "Comandos",
    "required": "obligatorio",
    "default: {default}": "por omisión: {default}",
    "Show this message and exit.": "Muestra esta ayuda.",
    "Try '{command} {option}' for help.": "Vea la ayuda con '{command} {option}'.",
    "Aborted!": "Interrumpido.",
    "Missing command.": "Falta el comando.",
    "Missing argument": "Falta el argumento",
    "Missing option": "Falta la opción",
    "No such command {name!r}.": "No existe el comando {name!r}.",
    "No such option {name!r}.": "No existe la opción {name!r}.",
    "Did you mean {possibility}?": "¿Quiso decir {possibility}?",
    "(Did you mean one of: {possibilities}?)": "¿Quiso decir uno de estos: {possibilities}?",
    "Got unexpected extra argument ({args})": "Sobra un argumento ({args})",
    "Got unexpected extra arguments ({args})": "Sobran argumentos ({args})",
    "Option {name!r} does not take a value.": "La opción {name!r} no lleva valor.",
    "Option {name!r} requires an argument.": "La opción {name!r} necesita un valor.",
    "Invalid value for {param_hint}: {message}": "Revise {param_hint}: {message}",
    "Invalid value: {message}": "Revise el valor: {message}",
    "Choose from:\n\t{choices}": "Elija entre:\n\t{choices}",
    "{value!r} is not one of {choices}.": "{value!r} no es uno de {choices}.",
    "{value!r} does not match the format {format}.": "{value!r} no es una fecha AAAA-MM-DD.",
    "{value} is not in the range {range}.": "{value} está fuera del rango {range}.",
    "{value!r} is not a valid {number_type}.": "{value!r} no es un número entero.",
    "{name} {filename!r} does not exist.": "no existe {filename!r}.",
    "{name} {filename!r} is a file.": "{filename!r} es un archivo y se espera una carpeta.",
    "{name} {filename!r} is a directory.": "{filename!r} es una carpeta y se espera un archivo.",
    "{name} {filename!r} is not readable.": "no hay permiso para leer {filename!r}.",
    "{name} {filename!r} is not writable.": "no hay permiso para escribir en {filename!r}.",
}
SYSTEM_ERRORS: dict[int | None, str] = {
    errno.ENOENT: "no existe el archivo o su carpeta.",
    errno.EACCES: "no hay permiso.",
    errno.EISDIR: "es una carpeta.",
    errno.ENOTDIR: "parte de la ruta no es una carpeta.",
    errno.ENOSPC: "el disco está lleno.",
    errno.EROFS: "el disco es de solo lectura.",
}


def install() -> None:
    for module in MODULES:
        vars(module).update(_=_translated, ngettext=_translated_by_count)


def _translated(english: str) -> str:
    return WORDS.get(english, english)


def _translated_by_count(singular: str, plural: str, count: int) -> str:
    return _translated(singular if count == 1 else plural)
