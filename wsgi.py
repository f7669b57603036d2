from sicli.app import create_app

app = application = create_app()
